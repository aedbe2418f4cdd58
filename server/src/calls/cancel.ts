import { and, eq, inArray, isNull, lt, type SQL } from "drizzle-orm";
import type { Caller } from "../identity/callers";
import { calls } from "../platform/db/schema/calls";
import type { ToolsContext } from "./context";
import { endCalls, UNDER_WAY, whileRunning } from "./log/call-store";
import { type CallView, openCall, toCallView } from "./log/read";
import { failure } from "./run/outcome";

/** Gives the call once it has ended. One that had ended already stays as it is. */
export async function cancelCall(app: ToolsContext, caller: Caller, id: string): Promise<CallView> {
  await openCall(app, caller, id);
  await cancelCalls(app, eq(calls.id, id));

  return toCallView(await whileRunning(app, (await openCall(app, caller, id)).call));
}

/** With `before`, a call id, later calls are spared. */
export function cancelChatCalls(app: ToolsContext, chatId: string, before?: string): Promise<void> {
  return cancelCalls(
    app,
    and(eq(calls.callerId, chatId), before ? lt(calls.id, before) : undefined),
  );
}

/** Those that wait for approval come first: one that is approved meanwhile is then found running. */
async function cancelCalls(app: ToolsContext, which: SQL | undefined): Promise<void> {
  await endCalls(
    app,
    and(which, eq(calls.status, "awaiting_approval")),
    failure({
      code: "cancelled",
      message: "This call was withdrawn while it waited for approval, so it was not made.",
      retryable: false,
    }),
  );

  const underWay = await app.db
    .update(calls)
    .set({ isCancelled: true })
    .where(and(which, isNull(calls.finishedAt), inArray(calls.status, UNDER_WAY)))
    .returning({ id: calls.id });

  for (const { id } of underWay) app.bus.publish("call.cancelled", id);
}
