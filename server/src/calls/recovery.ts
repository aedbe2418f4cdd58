import { and, eq, inArray, isNull, lte, type SQL, sql } from "drizzle-orm";
import { formatSeconds } from "../lib/text/text";
import { calls } from "../platform/db/schema/calls";
import { isUnheld } from "../platform/lifecycle/presence";
import type { ToolsContext } from "./context";
import { endCalls, UNDER_WAY } from "./log/call-store";
import { failure, outcomeUnknown } from "./run/outcome";

const STOPPED = "The server stopped while the call was running.";
const LOST = "The server could not record how the call ended.";

/** Does for the open calls what no request is there to do. */
export async function sweepCalls(app: ToolsContext): Promise<void> {
  await endAbandoned(app);
  await endLost(app);
  await expireApprovals(app);
  await repeatCancellations(app);
}

/** Ends the calls whose server died under them. None is run again here. */
function endAbandoned(app: ToolsContext): Promise<void> {
  // This server may have been taken for dead while it was cut off, and knows better.
  const isAnothers = sql`${calls.serverId} is distinct from ${app.serverId}`;

  return interrupt(app, and(isUnheld(calls.serverId), isAnothers), STOPPED);
}

/** Ends the calls that name this server, although nothing here is going to end them. */
async function endLost(app: ToolsContext): Promise<void> {
  const isOurs = and(isNull(calls.finishedAt), eq(calls.serverId, app.serverId));

  const open = await app.db.select({ id: calls.id }).from(calls).where(isOurs);
  const lost = open.map(({ id }) => id).filter((id) => !app.holds.has(id));
  if (lost.length === 0) return;

  // Held meanwhile, so that one whose approval was taken back is not approved again under this.
  using holds = new DisposableStack();
  for (const id of lost) holds.use(app.holds.take(id));

  await interrupt(app, and(isOurs, inArray(calls.id, lost)), LOST);
}

async function interrupt(app: ToolsContext, which: SQL | undefined, cause: string): Promise<void> {
  const isUnderWay = and(inArray(calls.status, UNDER_WAY), which);
  const interrupted = failure({ code: "interrupted", message: cause, retryable: true });

  await endCalls(app, and(isUnderWay, eq(calls.readOnly, true)), interrupted);
  await endCalls(app, and(isUnderWay, eq(calls.readOnly, false)), outcomeUnknown(cause));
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
