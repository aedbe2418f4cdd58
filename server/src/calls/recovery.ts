import { and, eq, inArray, isNull, lte, type SQL, sql } from "drizzle-orm";
import { formatSeconds } from "../lib/text/text";
import { calls } from "../platform/db/schema/calls";
import { isDeadServer } from "../platform/lifecycle/presence";
import type { CallsContext } from "./context";
import { type CallStore, IN_PROGRESS } from "./log/call-store";
import { failure, outcomeUnknown } from "./run/outcome";
import { CALL_CANCELLED } from "./topics";

const STOPPED = "The server stopped while the call was running.";
const LOST = "The server could not record how the call ended.";

/** Ends the calls that no server will: those of dead servers, and those that nobody approved in time. */
export async function endAbandonedCalls(
  app: Pick<CallsContext, "config" | "serverId" | "store">,
): Promise<void> {
  // This server may have been taken for dead while it was cut off, but its own calls are still running.
  const isAnothers = sql`${calls.serverId} is distinct from ${app.serverId}`;
  const wait = formatSeconds(app.config.limits.approvalTimeoutMs);

  await interrupt(app.store, and(isDeadServer(calls.serverId), isAnothers), STOPPED);
  await app.store.finishAll(
    and(eq(calls.status, "awaiting_approval"), lte(calls.expiresAt, sql`now()`)),
    failure({
      code: "expired",
      message: `Nobody approved this call within ${wait} (PATCHBAY_APPROVAL_TIMEOUT_MS), so it was not made.`,
      suggestion: "Do not repeat it unless a person asks you to.",
      retryable: false,
    }),
  );
}

/** Compares the rows that name this server with what it has in flight, which only it can do. */
export async function reconcileOwnCalls(app: CallsContext): Promise<void> {
  const isOurs = and(isNull(calls.finishedAt), eq(calls.serverId, app.serverId));
  const open = await app.db
    .select({ id: calls.id, isCancelled: calls.isCancelled })
    .from(calls)
    .where(isOurs);

  // The bus may have lost the announcement of a cancellation.
  for (const { id, isCancelled } of open) if (isCancelled) app.bus.deliver(CALL_CANCELLED, id);

  const lost = open.map(({ id }) => id).filter((id) => !app.inFlight.has(id));
  if (lost.length === 0) return;

  // In flight meanwhile, so that one whose approval was rolled back is not approved again during this.
  using tracked = new DisposableStack();
  for (const id of lost) tracked.use(app.inFlight.track(id));

  await interrupt(app.store, and(isOurs, inArray(calls.id, lost)), LOST);
}

async function interrupt(store: CallStore, which: SQL | undefined, cause: string): Promise<void> {
  const isInProgress = and(inArray(calls.status, IN_PROGRESS), which);
  const interrupted = failure({ code: "interrupted", message: cause, retryable: true });

  await store.finishAll(and(isInProgress, eq(calls.readOnly, true)), interrupted);
  await store.finishAll(and(isInProgress, eq(calls.readOnly, false)), outcomeUnknown(cause));
}
