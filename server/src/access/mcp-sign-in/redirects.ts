import { quote } from "../../lib/errors";
import { shorten } from "../../lib/text/text";
import { OAuthError } from "./oauth-error";

const LOOPBACK_NAMES = ["localhost", "127.0.0.1", "[::1]"];

/** A browser acts on these itself. Any other scheme but http and https belongs to an app. */
const BROWSER_SCHEMES =
  /^(javascript|vbscript|data|blob|file|filesystem|about|view-source|ftp|wss?):$/;

export function isLoopback({ protocol, hostname }: URL): boolean {
  return protocol === "http:" && LOOPBACK_NAMES.includes(hostname);
}

export function checkRedirectUri(uri: string): void {
  const fault = internalFailure(uri);
  if (!fault) return;

  throw new OAuthError(
    "invalid_redirect_uri",
    `The redirect address ${quote(shorten(uri, 200))} ${fault}.`,
  );
}

/** The match is exact, but for the port on loopback, where a program takes whichever is free. */
export function isRegistered(registered: string[], uri: string): boolean {
  return registered.some((each) => withoutLoopbackPort(each) === withoutLoopbackPort(uri));
}

function internalFailure(uri: string): string | undefined {
  const url = URL.parse(uri);

  if (!url) return "is not a URL";
  if (uri.includes("#")) return "has a fragment";
  if (url.username || url.password) return "holds a user name or a password";
  if (BROWSER_SCHEMES.test(url.protocol)) return "leads to neither a site nor an app";
  if (url.protocol === "http:" && !isLoopback(url)) return "needs https, since it is not loopback";

  return undefined;
}

function withoutLoopbackPort(uri: string): string {
  const url = URL.parse(uri);
  if (!url || !isLoopback(url)) return uri;

  url.port = "";

  return url.href;
}
