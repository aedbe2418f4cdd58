/** A modern client cancels by closing the stream. A legacy one sends a notification, to any server. */

import type { RequestId } from "@modelcontextprotocol/server";
import { cancelled } from "../calls/run/outcome";
import { Topic } from "../platform/bus/bus";
import { digest } from "../platform/ids";
import type { Platform } from "../platform/platform";
import type { Exchange, McpRequest } from "./context";

/** The subject is a digest of the client's token, session and request id. */
const MCP_CANCELLED = new Topic("mcp.cancelled");

export function announceCancellation(
  { bus }: Pick<Platform, "bus">,
  mcp: McpRequest,
  requestId: RequestId | undefined,
): void {
  // Without a session, the same id might be another client's request.
  if (mcp.sessionId) bus.publish(MCP_CANCELLED, subjectOf(mcp, requestId));
}

/** In the legacy protocol a lost connection is not a cancellation, so the call finishes and is logged. */
export function watchForCancellation(
  { bus }: Pick<Platform, "bus">,
  mcp: McpRequest,
  { id, signal }: Exchange["request"],
): Disposable & { signal: AbortSignal } {
  const controller = new AbortController();
  const cancel = (): void => controller.abort(cancelled());

  if (mcp.era === "legacy")
    return {
      signal: controller.signal,
      [Symbol.dispose]: bus.subscribe(MCP_CANCELLED.about(subjectOf(mcp, id)), cancel),
    };

  if (signal.aborted) cancel();
  signal.addEventListener("abort", cancel);

  // A call that asks a question continues after its request ends, which must not cancel it.
  return {
    signal: controller.signal,
    [Symbol.dispose]: () => signal.removeEventListener("abort", cancel),
  };
}

function subjectOf({ agent, sessionId }: McpRequest, requestId: RequestId | undefined): string {
  return digest(JSON.stringify([agent.id, sessionId, requestId]));
}
