import { and, eq, inArray, isNull, lte, sql } from "drizzle-orm";
import { formatSeconds } from "../lib/text";
import { isUnheld } from "../platform/presence";
import { calls } from "../platform/schema/calls";
import { endCalls, UNDER_WAY } from "./call/call-log";
import { failure, outcomeUnknown } from "./call/outcome";
import type { ToolsContext } from "./context";

const CAUSE = "The server stopped while the call was running.";

/** Does for the open calls what no request is there to do. */
export async function sweepCalls(app: ToolsContext): Promise<void> {
  await endAbandoned(app);
  await expireApprovals(app);
  await repeatCancellations(app);
}

/** Ends the calls whose server died under them. None is run again here. */
async function endAbandoned(app: ToolsContext): Promise<void> {
  const isAbandoned = and(inArray(calls.status, UNDER_WAY), isUnheld(calls.serverId));
  const interrupted = failure({ code: "interrupted", message: CAUSE, retryable: true });

  await endCalls(app, and(isAbandoned, eq(calls.readOnly, true)), interrupted);
  await endCalls(app, and(isAbandoned, eq(calls.readOnly, false)), outcomeUnknown(CAUSE));
}

function expireApprovals(app: ToolsContext): Promise<void> {
  const wait = formatSeconds(app.config.limits.approvalTimeoutMs);

  return endCalls(
    app,
    and(eq(calls.status, "awaiting_approval"), lte(calls.expiresAt, sql`now()`)),
    failure({
      code: "expired",
      message: `Nobody approved this call within ${wait} (PATCHBAY_APPROVAL_TIMEOUT_MS), so it was not made.`,
      suggestion: "Do not repeat it unless a person asks you to.",
      retryable: false,
    }),
  );
}

/** Their announcement may have been lost on its way here. */
async function repeatCancellations({ db, bus, serverId }: ToolsContext): Promise<void> {
  const cancelled = await db
    .select({ id: calls.id })
    .from(calls)
    .where(
      and(isNull(calls.finishedAt), eq(calls.serverId, serverId), eq(calls.isCancelled, true)),
    );

  for (const { id } of cancelled) bus.deliver("call.cancelled", id);
}
