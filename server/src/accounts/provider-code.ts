import type { ClientConfig } from "../job-provider";
import type { Http } from "../lib/http";
import type { UnifiedProvider } from "../providers/unified";
import type { Account } from "./accounts";
import { type Bounds, type Confinement, runConfined } from "./confine";
import type { AccountsContext } from "./context";
import { AccessToken } from "./oauth/access-token";
import { clientConfigOf, httpFor } from "./provider-http";
import type { Redactor } from "./redactor";

/** Whose code runs, and for whom. */
export interface Seat extends Confinement {
  account?: Account;
}

export interface ProviderKit {
  config: ClientConfig;
  http: Http;
  signal: AbortSignal;
  /** Goes up whenever an OAuth account's token is refreshed. */
  tokenVersion: number;
}

/** One seat for each account, or one with no account when there is none. */
export function seatsFor(
  provider: UnifiedProvider,
  sceneId: string,
  accounts: Account[],
  redactor: Redactor,
): Seat[] {
  return accounts.length > 0
    ? accounts.map((account) => seatOf(provider, sceneId, account))
    : [{ provider, sceneId, redactor }];
}

function seatOf(provider: UnifiedProvider, sceneId: string, account: Account): Seat {
  return { provider, sceneId, account, redactor: account.redactor };
}

/** Runs a provider's code for one seat, confined, and with a credential that is fresh. */
export function runProviderCode<T>(
  app: AccountsContext,
  seat: Seat,
  bounds: Bounds,
  work: (kit: ProviderKit) => Promise<T> | T,
): Promise<T> {
  const { provider, account } = seat;
  const supplied = [bounds.supplied, account?.asset.fields];

  return runConfined(app, seat, { ...bounds, supplied }, async (scope) => {
    // Cleaning up must work for an account that is broken, or gone.
    const needsCredential = !bounds.mustFinish;
    if (needsCredential && account?.problem) throw account.problem;

    const token =
      needsCredential && account?.grant ? await AccessToken.of(app, account) : undefined;
    scope.signal.throwIfAborted();

    const config = clientConfigOf(provider, account, token);
    scope.account = config.account;
    if (token) scope.fetch = token.renewing(scope.fetch);

    return work({
      config,
      http: httpFor(provider, config, token),
      signal: scope.signal,
      tokenVersion: token?.version ?? 0,
    });
  });
}
