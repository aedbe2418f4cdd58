import type { ClientConfig } from "../job-provider";
import { boundedFetch, type WriteFate } from "../lib/bounded-fetch";
import { messageOf, PatchbayError, systemCodeOf } from "../lib/errors";
import type { Http } from "../lib/http";
import { networkError } from "../lib/http-errors";
import { runInScope, unscopedFetch } from "../lib/provider-scope";
import { formatSeconds } from "../lib/text";
import { LIMITS, type Limits } from "../platform/config";
import type { UnifiedProvider } from "../providers/unified";
import type { Account } from "./accounts";
import type { AccountsContext } from "./context";
import { clientConfigOf, httpFor } from "./provider-http";
import type { Redactor } from "./redactor";

/** Whose code runs, and for whom. */
export interface Seat {
  provider: UnifiedProvider;
  sceneId: string;
  account?: Account;
  redactor: Redactor;
}

export interface Bounds {
  /** Begins the sentence about a missed deadline: "Browsing Tides". */
  activity: string;
  limit: keyof Limits;
  /** A tool's own deadline, when it is shorter than the limit. */
  timeoutMs?: number;
  /** Set for a write tool, which must know what became of its requests. */
  onWrite?(fate: WriteFate): void;
  /** Runs to its end even while the server stops. */
  isCleanup?: boolean;
}

export interface ProviderKit {
  config: ClientConfig;
  http: Http;
  signal: AbortSignal;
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

export function seatOf(provider: UnifiedProvider, sceneId: string, account: Account): Seat {
  return { provider, sceneId, account, redactor: account.redactor };
}

/**
 * The only way in which provider code runs. It sees one account and a bounded `fetch`. Whether it
 * throws or never ends, the caller gets a coded, redacted error by the deadline.
 */
export async function runProviderCode<T>(
  app: AccountsContext,
  { provider, sceneId, account, redactor }: Seat,
  bounds: Bounds,
  work: (kit: ProviderKit) => Promise<T> | T,
): Promise<T> {
  const timeoutMs = Math.min(
    bounds.timeoutMs ?? Number.POSITIVE_INFINITY,
    app.config.limits[bounds.limit],
  );

  // Aborted on a missed deadline alone: a connection that the work opened may outlive it.
  const controller = new AbortController();
  const cutShort = Promise.withResolvers<never>();
  const { signal } = controller;

  const abort = (error: PatchbayError): void => {
    cutShort.reject(error);
    controller.abort(error);
  };
  const onStop = (): void => abort(stopping());
  const timer = setTimeout(
    () => abort(missedDeadline(app.config.limits, bounds, timeoutMs)),
    timeoutMs,
  );
  const stopSignal = bounds.isCleanup ? undefined : app.tasks.signal;
  stopSignal?.addEventListener("abort", onStop);

  try {
    if (stopSignal?.aborted) throw stopping();
    if (account?.problem) throw account.problem;

    const config = clientConfigOf(provider, account);
    const maxReplyBytes = app.config.limits.replyBytes;
    const fetch = boundedFetch(unscopedFetch(), { signal, maxReplyBytes, onWrite: bounds.onWrite });

    const scope = {
      providerId: provider.id,
      sceneId,
      account: config.account,
      signal,
      deadline: Date.now() + timeoutMs,
      maxReplyBytes,
      fetch,
    };
    const outcome = runInScope(scope, async () =>
      work({ config, http: httpFor(app.config, provider, config), signal }),
    );

    return await Promise.race([cutShort.promise, outcome]);
  } catch (thrown) {
    throw PatchbayError.from(redactor.error(toCodedError(provider, thrown).toJSON()));
  } finally {
    clearTimeout(timer);
    stopSignal?.removeEventListener("abort", onStop);
  }
}

function toCodedError(provider: UnifiedProvider, thrown: unknown): PatchbayError {
  if (thrown instanceof PatchbayError) return thrown;

  const isFromFetch =
    thrown instanceof TypeError &&
    /^E[A-Z_]{4,}$/.test(systemCodeOf(thrown) ?? "") &&
    "path" in thrown;

  return isFromFetch
    ? networkError(provider.name, thrown)
    : new PatchbayError("provider_error", `${provider.name} failed: ${messageOf(thrown)}`);
}

function missedDeadline(
  limits: Limits,
  { activity, limit }: Bounds,
  timeoutMs: number,
): PatchbayError {
  const source = timeoutMs === limits[limit] ? LIMITS[limit][0] : "the tool's own limit";

  return new PatchbayError(
    "timeout",
    `${activity} took more than ${formatSeconds(timeoutMs)} (${source}).`,
    {
      retryable: true,
    },
  );
}

function stopping(): PatchbayError {
  return new PatchbayError("interrupted", "The server stopped before this ended.", {
    retryable: true,
  });
}
