import type { Binding } from "../accounts/binding";
import { clientConfigOf, httpFor } from "../accounts/provider-http";
import type { ClientConfig } from "../job-provider";
import type { Http } from "../lib/http/http";
import { AccessToken } from "./access-token";
import { type Bounds, runConfined } from "./confine";
import type { RuntimeContext } from "./context";

export interface ProviderKit {
  config: ClientConfig;
  http: Http;
  signal: AbortSignal;
  /** Increases whenever an OAuth account's token is refreshed. */
  tokenVersion: number;
}

/** Runs provider code for one binding under `runConfined`, refreshing its credential if needed. */
export function runProviderCode<T>(
  app: RuntimeContext,
  binding: Binding,
  bounds: Bounds,
  work: (kit: ProviderKit) => Promise<T> | T,
): Promise<T> {
  const { provider, account } = binding;
  const supplied = [bounds.supplied, account?.asset.fields];

  return runConfined(app, binding, { ...bounds, supplied }, async (scope) => {
    // Cleanup must also work for an account that is broken or removed.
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
