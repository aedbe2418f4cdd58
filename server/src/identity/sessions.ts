import { isObject } from "../lib/json";
import { DatabaseUnavailable } from "../platform/db/outage";
import type { Platform } from "../platform/platform";
import type { Auth } from "./better-auth";

export interface Session {
  personId: string;
  sessionId: string;
  /** Set-Cookie values, when the session was extended. */
  cookies: string[];
}

/** A new session, as a bearer token and as cookies. */
export interface NewSession {
  personId: string;
  token: string;
  cookies: string[];
}

/** Passwords and sessions. better-auth is loaded on first use: a server that only agents call never loads it. */
export class Sessions {
  private loading?: Promise<Auth>;

  constructor(
    private readonly platform: Pick<Platform, "publicUrl" | "db" | "log">,
    private readonly secret: string,
  ) {}

  /** `headers` has either the bearer token or the cookie. */
  async find(headers: Record<string, string>): Promise<Session | undefined> {
    const { api } = await this.auth();
    const found = await api
      .getSession({ headers: new Headers(headers), returnHeaders: true })
      .catch((thrown: unknown) => {
        // better-auth logs why its query failed, and passes on only that it did.
        throw isObject(thrown) && thrown.statusCode === 500 ? new DatabaseUnavailable() : thrown;
      });
    if (!found.response) return undefined;

    const { id, userId } = found.response.session;

    return { personId: userId, sessionId: id, cookies: found.headers.getSetCookie() };
  }

  /** Returns undefined for a wrong email or password, and takes as long for either. */
  async begin(email: string, password: string): Promise<NewSession | undefined> {
    const { api } = await this.auth();

    try {
      const { response, headers } = await api.signInEmail({
        body: { email, password },
        returnHeaders: true,
      });

      return {
        personId: response.user.id,
        token: headers.get("set-auth-token") ?? "",
        cookies: headers.getSetCookie(),
      };
    } catch (thrown) {
      if (isObject(thrown) && (thrown.statusCode === 400 || thrown.statusCode === 401))
        return undefined;
      throw thrown;
    }
  }

  /** Returns the Set-Cookie values that clear the cookie. */
  async end(headers: Record<string, string>): Promise<string[]> {
    const { api } = await this.auth();

    return (
      await api.signOut({ headers: new Headers(headers), returnHeaders: true })
    ).headers.getSetCookie();
  }

  async hashPassword(password: string): Promise<string> {
    return (await (await this.auth()).$context).password.hash(password);
  }

  async matchesPassword(password: string, hash: string): Promise<boolean> {
    return (await (await this.auth()).$context).password.verify({ password, hash });
  }

  private auth(): Promise<Auth> {
    this.loading ??= import("./better-auth").then(({ createAuth }) =>
      createAuth(this.platform, this.secret),
    );

    return this.loading;
  }
}
