import type { Account } from "../accounts/accounts";
import type { AccountsContext } from "../accounts/context";
import { AccessToken } from "../accounts/oauth/access-token";
import type { Redactor } from "../accounts/secrets/redactor";
import type { ClientConfig } from "../job-provider";
import type { Http } from "../lib/http/http";
import type { UnifiedProvider } from "../providers/unified";
import { type Bounds, type Confinement, runConfined } from "./confine";
import { clientConfigOf, httpFor } from "./provider-http";

/** Whose code runs, and for whom. */
export interface Binding extends Confinement {
  account?: Account;
}

export interface ProviderKit {
  config: ClientConfig;
  http: Http;
  signal: AbortSignal;
  /** Goes up whenever an OAuth account's token is refreshed. */
  tokenVersion: number;
}

/** One binding for each account, or one with no account when there is none. */
export function bindingsFor(
  provider: UnifiedProvider,
  sceneId: string,
  accounts: Account[],
  redactor: Redactor,
): Binding[] {
  return accounts.length > 0
    ? accounts.map((account) => bindingOf(provider, sceneId, account))
    : [{ provider, sceneId, redactor }];
}

function bindingOf(provider: UnifiedProvider, sceneId: string, account: Account): Binding {
  return { provider, sceneId, account, redactor: account.redactor };
}

/** Runs a provider's code for one binding, confined, and with a credential that is fresh. */
export function runProviderCode<T>(
  app: AccountsContext,
  binding: Binding,
  bounds: Bounds,
  work: (kit: ProviderKit) => Promise<T> | T,
): Promise<T> {
  const { provider, account } = binding;
  const supplied = [bounds.supplied, account?.asset.fields];

  return runConfined(app, binding, { ...bounds, supplied }, async (scope) => {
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
