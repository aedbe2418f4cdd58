import { Api } from "../api";
import { checkToken, findServer } from "../find-server";
import type { ChatOptions, Terminal } from "./context";

const SIGN_OUT_MS = 5_000;

const NO_LOGIN = "The input ended before the sign-in. Give a token in PATCHBAY_TOKEN instead.";

/** Finds the server and acts as a person. A session that it begins ends with `cleanup`. */
export async function connect(
  terminal: Terminal,
  options: ChatOptions,
  cleanup: AsyncDisposableStack,
): Promise<Api> {
  const { PATCHBAY_TOKEN, PATCHBAY_ADMIN_TOKEN } = process.env;
  const url = findServer(options.url);
  const token = options.token || PATCHBAY_TOKEN || PATCHBAY_ADMIN_TOKEN;

  // Nobody should type a password for a server that is not there.
  await new Api(url).send("GET", "/api/auth/status");
  if (!token) return signIn(terminal, url, cleanup);

  checkToken(token);

  // This refuses a scene token, which may not chat, before anything is asked.
  const api = new Api(url, token);
  await api.send("GET", "/api/me");

  return api;
}

async function signIn(
  { screen, keyboard }: Terminal,
  url: string,
  cleanup: AsyncDisposableStack,
): Promise<Api> {
  screen.line(`Sign in to ${url}`);
  const email = (await keyboard.require("Email: ", NO_LOGIN)).trim();
  const password = await keyboard.require("Password: ", NO_LOGIN, { secret: true });

  const { token } = await new Api(url).send<{ token: string }>("POST", "/api/auth/sign-in", {
    body: { email, password },
  });
  const api = new Api(url, token);

  cleanup.defer(async () => {
    await api
      .open("POST", "/api/auth/sign-out", { signal: AbortSignal.timeout(SIGN_OUT_MS) })
      .catch(() => screen.line("Could not sign out.", "yellow"));
  });

  return api;
}
