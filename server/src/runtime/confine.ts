import { DrizzleQueryError } from "drizzle-orm";
import type { Binding } from "../accounts/binding";
import { readFile, takeFile } from "../files/stored-files";
import { Deadline } from "../lib/deadline";
import { messageOf, PatchbayError, systemCodeOf } from "../lib/errors";
import { boundedFetch, type Fetch, type WriteFate } from "../lib/http/bounded-fetch";
import { networkError } from "../lib/http/errors";
import {
  type ImportWork,
  type ProviderScope,
  runInScope,
  unscopedFetch,
} from "../lib/scope/provider-scope";
import { formatSeconds } from "../lib/text/text";
import { LIMITS, type Limits } from "../platform/config";
import { DatabaseUnavailable, isOutage } from "../platform/db/outage";
import type { UnifiedProvider } from "../providers/unified";
import type { RuntimeContext } from "./context";
import { loadOrImport } from "./imports";
import { memoryOf } from "./memory";
import { addressToReach } from "./outbound/guard";
import { outboundFetch } from "./outbound/outbound-fetch";
import { trustIn } from "./outbound/trust";

export interface Bounds {
  /** The subject of the timeout message, such as "Browsing Tides". */
  activity: string;
  limit: keyof Limits;
  /** A tool's own deadline, when it is shorter than the limit. */
  timeoutMs?: number;
  /** Overrides the default limit on the size of a response. */
  maxReplyBytes?: number;
  /** Input from a user or a model. Hosts that appear in it are never trusted. */
  supplied?: unknown;
  /** Set for a write tool, to report the outcome of each of its requests. */
  onWrite?(fate: WriteFate): void;
  /** Cancels the work. Its reason is the `PatchbayError` that the caller gets. */
  signal?: AbortSignal;
  /** Asks a person a question. The deadline is paused until they answer. */
  ask?: ProviderScope["ask"];
  call?: ProviderScope["call"];
  /** Runs to completion even during shutdown. */
  mustFinish?: boolean;
}

/** How long `runToEnd` work may continue after its caller is aborted. */
const GRACE_MS = 30_000;

/**
 * Runs work with a deadline and a guarded, size-limited `fetch`. If it throws or hangs, the caller
 * gets a redacted `PatchbayError` by the deadline. The work may set its scope's `account`.
 */
export async function runConfined<T>(
  app: RuntimeContext,
  binding: Binding,
  bounds: Bounds,
  work: (scope: ProviderScope) => Promise<T> | T,
): Promise<T> {
  const { provider, sceneId, redactor } = binding;
  const { limits, allowedHosts } = app.config;
  const { maxReplyBytes = limits.replyBytes, ask, onWrite } = bounds;
  const timeoutMs = Math.min(bounds.timeoutMs ?? Number.POSITIVE_INFINITY, limits[bounds.limit]);

  // Not aborted on success, since a connection that the work opened may outlive it.
  const controller = new AbortController();
  const aborted = Promise.withResolvers<never>();
  const { signal } = controller;

  const abort = (error: PatchbayError): void => {
    aborted.reject(error);
    controller.abort(error);
  };
  const onStop = (): void => abort(stopping());
  const onCancel = (): void => abort(bounds.signal?.reason);
  const deadline = new Deadline(timeoutMs, () => abort(timeoutError(limits, bounds, timeoutMs)));

  const stopSignal = bounds.mustFinish ? undefined : app.tasks.signal;
  stopSignal?.addEventListener("abort", onStop);
  bounds.signal?.addEventListener("abort", onCancel);

  try {
    bounds.signal?.throwIfAborted();
    if (stopSignal?.aborted) throw stopping();

    const standIn = app.standIn?.(provider.id);
    const guard = { allowed: allowedHosts, resolve: app.resolve };
    const guarded: Fetch = outboundFetch(standIn ?? unscopedFetch(), {
      ...guard,
      isTrusted: trustIn(provider, bounds.supplied),
      isGuarded: !standIn,
      redactor,
      onWrite,
    });

    const scope: ProviderScope = {
      providerId: provider.id,
      sceneId,
      signal,
      get deadline(): number {
        return deadline.at;
      },
      ask: ask && ((question) => deadline.pausedFor(() => ask(question))),
      maxReplyBytes,
      guardedAddress: (host, port) => addressToReach(guard, host, port, Boolean(standIn)),
      call: bounds.call,
      openBrowser: (login) =>
        app.browsers.lease({
          sceneId,
          login,
          signal,
          trustsAnyCertificate: Boolean(standIn),
          route: async (host, port) =>
            standIn?.socketFor?.(port) ?? { host: await scope.guardedAddress(host, port), port },
        }),
      memory: () => memoryOf(app, binding.account),
      readFile: (id) => readFile(app, sceneId, id),
      takeFile: (id) => takeFile(app, sceneId, id),
      importOnce: (format, work) => importConfined(app, binding, bounds, format, work),
      runToEnd: (work) => runWithGrace(app, binding, bounds, scope, work),
      hide: (secret) => redactor.learn([secret]),
      warn: (text) =>
        app.log.warn({ provider: provider.id, account: binding.account?.id }, redactor.text(text)),
      onWrite,
      fetch: boundedFetch(guarded, { signal, maxReplyBytes, onWrite }),
    };

    return await Promise.race([aborted.promise, runInScope(scope, async () => work(scope))]);
  } catch (thrown) {
    // A database outage is not a provider error.
    if (thrown instanceof DatabaseUnavailable) throw thrown;
    if (thrown instanceof DrizzleQueryError && isOutage(thrown)) throw new DatabaseUnavailable();

    throw PatchbayError.from(redactor.error(toCodedError(provider, thrown).toJSON()));
  } finally {
    deadline.clear();
    bounds.signal?.removeEventListener("abort", onCancel);
    stopSignal?.removeEventListener("abort", onStop);
  }
}

/** An import may outlive its caller, so it has its own scope and deadline. */
function importConfined(
  app: RuntimeContext,
  binding: Binding,
  { supplied }: Bounds,
  format: string,
  work: ImportWork,
): Promise<string> {
  const { account } = binding;
  if (!account) throw new PatchbayError("provider_error", "importOnce needs an account.");

  const maxBytes = app.config.limits.fileBytes;
  const bounds: Bounds = {
    activity: `Importing ${account.name}`,
    limit: "importTimeoutMs",
    maxReplyBytes: maxBytes,
    supplied,
  };

  return app.imports.run(`${account.id} ${account.version} ${format}`, () =>
    loadOrImport(app.db, account, format, () =>
      runConfined(app, binding, bounds, ({ signal }) => work({ signal, maxBytes })),
    ),
  );
}

/** Implements `runToEnd`. The work has its own scope and deadline, and shutdown waits for it. */
async function runWithGrace<T>(
  app: RuntimeContext,
  binding: Binding,
  { activity, supplied }: Bounds,
  outer: ProviderScope,
  work: () => Promise<T>,
): Promise<T> {
  const graceOver = new AbortController();
  const ended = AbortSignal.any([outer.signal, app.tasks.signal]);
  let timer: Timer | undefined;

  const beginGrace = (): void => {
    timer = setTimeout(() => graceOver.abort(outer.signal.reason ?? stopping()), GRACE_MS);
  };

  if (ended.aborted) beginGrace();
  else ended.addEventListener("abort", beginGrace);

  const bounds: Bounds = {
    activity,
    supplied,
    limit: "maxToolTimeoutMs",
    signal: graceOver.signal,
    mustFinish: true,
    // Setting this gives each write a new connection, so that Bun never resends it.
    onWrite(): void {},
  };

  try {
    return await app.tasks.track(() =>
      runConfined(app, binding, bounds, (scope) => {
        scope.account = outer.account;

        return work();
      }),
    );
  } finally {
    ended.removeEventListener("abort", beginGrace);
    clearTimeout(timer);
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

function timeoutError(
  limits: Limits,
  { activity, limit }: Bounds,
  timeoutMs: number,
): PatchbayError {
  const source = timeoutMs === limits[limit] ? LIMITS[limit][0] : "the tool's own limit";

  return new PatchbayError(
    "timeout",
    `${activity} took more than ${formatSeconds(timeoutMs)} (${source}).`,
    { retryable: true },
  );
}

function stopping(): PatchbayError {
  return new PatchbayError("interrupted", "The server stopped before this ended.", {
    retryable: true,
  });
}
