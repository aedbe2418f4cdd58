/** A newer client cancels by closing the stream. An older one sends a notification, which any server may get. */
import type { RequestId } from "@modelcontextprotocol/server";
import { cancelled } from "../calls/run/outcome";
import { digest } from "../platform/ids";
import type { Platform } from "../platform/platform";
import type { Exchange, Visit } from "./request";

export function announceCancellation(
  { bus }: Platform,
  visit: Visit,
  requestId: RequestId | undefined,
): void {
  // Without a session, the same id might be another client's request.
  if (visit.sessionId) bus.publish("mcp.cancelled", subjectOf(visit, requestId));
}

/** In the older era a lost connection is no cancellation, so the call runs to its end and is in the log. */
export function watchForCancellation(
  { bus }: Platform,
  visit: Visit,
  { id, signal }: Exchange["request"],
): Disposable & { signal: AbortSignal } {
  const controller = new AbortController();
  const cancel = (): void => controller.abort(cancelled());

  if (visit.era === "legacy")
    return {
      signal: controller.signal,
      [Symbol.dispose]: bus.subscribe(`mcp.cancelled:${subjectOf(visit, id)}`, cancel),
    };

  if (signal.aborted) cancel();
  signal.addEventListener("abort", cancel);

  // A call that asks a question outlives its request, whose end must not cancel it.
  return {
    signal: controller.signal,
    [Symbol.dispose]: () => signal.removeEventListener("abort", cancel),
  };
}

function subjectOf({ agent, sessionId }: Visit, requestId: RequestId | undefined): string {
  return digest(JSON.stringify([agent.id, sessionId, requestId]));
}
