import { type Account, needsReconnect } from "../accounts/accounts";
import { loadGrant, openTokens } from "../accounts/oauth/grants";
import { secretsIn } from "../accounts/oauth/token-reply";
import type { RenewableToken } from "../accounts/provider-http";
import { PatchbayError } from "../lib/errors";
import type { Fetch, FetchInit } from "../lib/http/bounded-fetch";
import type { GrantRow } from "../platform/db/schema/oauth";
import type { RuntimeContext } from "./context";
import { toHop } from "./outbound/outbound-fetch";

type Dependencies = Pick<RuntimeContext, "db" | "keyring" | "publicUrl" | "accounts">;

/** A token is refreshed this long before it expires, or half-way through a shorter lifetime. */
const EARLY_MS = 60_000;

const MAX_RECENT_TOKENS = 8;

/** An OAuth account's access token, for one run of provider code. */
export class AccessToken implements RenewableToken {
  value = "";
  /** The grant's additional access tokens, by name. */
  further: Record<string, string> = {};
  private renewal?: Promise<boolean>;
  private canRefresh = false;
  private wasRefused = false;

  private constructor(
    private readonly app: Dependencies,
    private readonly account: Account,
    private grant: GrantRow,
  ) {
    this.adopt(grant);
  }

  /** The stored token, refreshed first if it is about to expire. */
  static async of(app: Dependencies, account: Account): Promise<AccessToken> {
    const grant = await loadGrant(app.db, account.grant?.id ?? "");
    const token = new AccessToken(app, account, grant);

    const end = grant.expiresAt?.getTime() ?? Number.POSITIVE_INFINITY;
    const early = token.canRefresh
      ? Math.min(EARLY_MS, (end - grant.refreshedAt.getTime()) / 2)
      : 0;
    if (Date.now() < end - early) return token;

    const refreshed = await token.refresh().catch((thrown: unknown) => {
      // If the refresh fails, keep using a token that has not expired.
      if (thrown instanceof PatchbayError && Date.now() < end) return grant;
      throw thrown;
    });
    token.adopt(refreshed);

    return token;
  }

  /** Increases with every new token. */
  get version(): number {
    return this.grant.version;
  }

  /** Refreshes a rejected token, at most once per run. Returns false to later callers. */
  async renew(): Promise<boolean> {
    if (this.renewal) return this.renewal.then(() => false);

    // Without a refresh token, renewing marks the grant as dead, so retry a first rejection as it
    // is.
    if (!this.canRefresh && !this.wasRefused) {
      this.wasRefused = true;

      return true;
    }

    this.renewal = this.refresh().then((grant) => {
      this.adopt(grant);

      return true;
    });

    return this.renewal;
  }

  /**
   * Wraps `send` to refresh and retry once after a 401, wherever provider code put the token in its
   * request. This is safe for writes too, since a 401 means that nothing was done.
   */
  renewing(send: Fetch): Fetch {
    return async (input, given) => {
      const { url, init } = await toHop(input, given);
      const sent = this.account.grant?.accessTokens.findLast((token) => carries(url, init, token));
      const response = await send(url, init);

      const canResend = !(
        init.body instanceof ReadableStream || Symbol.asyncIterator in Object(init.body)
      );
      const isOwnRefusal = response.status === 401 && new URL(response.url).origin === url.origin;
      if (!isOwnRefusal || !sent || !canResend || init.isTokenLent) return response;

      // A client created before a refresh still sends the old token, so it needs no second refresh.
      const isWorthRetrying = sent !== this.value || (await this.renew()) || sent !== this.value;
      if (!isWorthRetrying) return response;

      await response.body?.cancel();

      const headers = [...new Headers(init.headers)].map(([name, value]): [string, string] => [
        name,
        value.split(sent).join(this.value),
      ]);
      const fresh = new URL(url);
      for (const [name, value] of url.searchParams)
        if (value === sent) fresh.searchParams.set(name, this.value);

      const second = await send(fresh, { ...init, headers });
      if (second.status === 401 && !this.canRefresh) await this.renew();

      return second;
    };
  }

  private refresh(): Promise<GrantRow> {
    return this.app.accounts.refreshGrant(this.grant).catch((thrown: unknown) => {
      if (!(thrown instanceof PatchbayError) || thrown.code !== "not_configured") throw thrown;

      // The grant is not marked as dead, since it works again if the OAuth app is restored.
      throw needsReconnect(this.app, this.account.asset, {
        deadReason: "the OAuth app that it signed in through is no longer set up",
      });
    });
  }

  private adopt(grant: GrantRow): void {
    if (grant.deadReason) throw needsReconnect(this.app, this.account.asset, grant);

    const tokens = openTokens(this.app.keyring, grant);
    const { accessToken, refreshToken, further = {} } = tokens;
    this.account.redactor.learn(secretsIn(tokens));

    const seen = this.account.grant?.accessTokens ?? [];
    if (!seen.includes(accessToken)) seen.splice(0, seen.push(accessToken) - MAX_RECENT_TOKENS);
    this.grant = grant;
    this.canRefresh = refreshToken !== undefined;
    this.value = accessToken;
    this.further = Object.fromEntries(
      Object.entries(further).map(([name, pair]) => [name, pair.accessToken]),
    );
  }
}

function carries(url: URL, init: FetchInit, token: string): boolean {
  return [...new Headers(init.headers).values(), ...url.searchParams.values()].some((value) =>
    value.includes(token),
  );
}
