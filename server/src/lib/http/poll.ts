import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../errors";
import { currentScope, runInScope } from "../scope/provider-scope";
import { boundedFetch } from "./bounded-fetch";

export interface PollOptions<T> {
  /** The state that is already known, if any. */
  first: T;
  isDone(state: NoInfer<T>): boolean;
  /** When to stop waiting. The call's own deadline stops it too, a moment early. */
  timeoutMs?: number;
  /** Called with each state but the last. */
  onWait?(state: NoInfer<T>): void;
}

const FIRST_WAIT_MS = 100;
const LONGEST_WAIT_MS = 5_000;
const GROWTH = 1.6;

/** Time reserved before the call's deadline, so that it can still report progress. */
const MARGIN_MS = 3_000;

/**
 * Polls with backoff until a service's work is done. When time runs out it returns the last state
 * instead of throwing: the work continues, and the caller should say how to check on it.
 *
 * @example
 * await poll(() => getJob(job.id), { first: job, isDone: ({ status }) => status !== "running" });
 */
export async function poll<T>(ask: () => Promise<T>, options: PollOptions<T>): Promise<T> {
  const { first, isDone, onWait, timeoutMs = Number.POSITIVE_INFINITY } = options;
  const scope = currentScope();
  const giveUpAt = Date.now() + timeoutMs;

  let state = first;

  for (let wait = FIRST_WAIT_MS; !isDone(state); wait = Math.min(wait * GROWTH, LONGEST_WAIT_MS)) {
    const deadline = scope?.deadline ?? Number.POSITIVE_INFINITY;
    const timeLeft = Math.min(giveUpAt, deadline - MARGIN_MS) - Date.now();
    if (timeLeft <= 0) break;

    onWait?.(state);
    await sleep(Math.min(wait, timeLeft), undefined, { signal: scope?.signal });
    state = await askInTime(ask, state);
  }

  return state;
}

/**
 * `poll` for work that this call has started. A failed poll ends the wait and is not thrown, since
 * the work continues and its id must reach the caller.
 *
 * @example
 * const { state, waitError } = await pollStarted(() => getJob(job.id), { first: job, isDone });
 */
export async function pollStarted<T>(
  ask: () => Promise<T>,
  options: PollOptions<T>,
): Promise<{ state: T; waitError?: string }> {
  let state = options.first;

  try {
    await poll(async () => {
      state = await ask();

      return state;
    }, options);

    return { state };
  } catch (thrown) {
    currentScope()?.signal.throwIfAborted();

    return { state, waitError: messageOf(thrown) };
  }
}

/** A request that hangs is given up while the call still has time to answer. */
async function askInTime<T>(ask: () => Promise<T>, last: T): Promise<T> {
  const scope = currentScope();
  if (!scope || !Number.isFinite(scope.deadline)) return ask();

  const deadline = scope.deadline - MARGIN_MS * (2 / 3);
  const late = AbortSignal.timeout(Math.max(0, Math.ceil(deadline - Date.now())));
  const signal = AbortSignal.any([scope.signal, late]);
  const fetch = boundedFetch(scope.fetch, { signal, maxReplyBytes: scope.maxReplyBytes });

  try {
    return await runInScope({ ...scope, deadline, signal, fetch }, ask);
  } catch (thrown) {
    if (late.aborted) return last;

    throw thrown;
  }
}
