import { and, eq, inArray, isNull, lt, type SQL } from "drizzle-orm";
import type { Caller } from "../identity/callers";
import { notFound } from "../lib/errors";
import { calls } from "../platform/db/schema/calls";
import type { CallsContext } from "./context";
import { IN_PROGRESS } from "./log/call-store";
import { type CallView, openCall, toCallView } from "./log/read";
import { failure } from "./run/outcome";
import { CALL_CANCELLED } from "./topics";

/** Returns the call once it has ended. One that had ended already stays as it is. */
export async function cancelCall(
  app: Pick<CallsContext, "db" | "bus" | "store">,
  caller: Caller,
  id: string,
): Promise<CallView> {
  await openCall(app, caller, id);
  await cancelCalls(app, eq(calls.id, id));

  const call = await app.store.whileRunning((await openCall(app, caller, id)).call);
  if (!call) throw notFound("call", id);

  return toCallView(call);
}

/** With `before`, a call id, later calls are spared. */
export function cancelChatCalls(
  app: Pick<CallsContext, "bus" | "store">,
  chatId: string,
  before?: string,
): Promise<void> {
  return cancelCalls(
    app,
    and(eq(calls.callerId, chatId), before ? lt(calls.id, before) : undefined),
  );
}

/** Those that wait for approval come first: one that is approved meanwhile is then found running. */
async function cancelCalls(
  app: Pick<CallsContext, "bus" | "store">,
  which: SQL | undefined,
): Promise<void> {
  await app.store.finishAll(
    and(which, eq(calls.status, "awaiting_approval")),
    failure({
      code: "cancelled",
      message: "This call was withdrawn while it waited for approval, so it was not made.",
      retryable: false,
    }),
  );

  const inProgress = await app.store.updateAll(
    and(which, isNull(calls.finishedAt), inArray(calls.status, IN_PROGRESS)),
    { isCancelled: true },
  );

  for (const { id } of inProgress) app.bus.publish(CALL_CANCELLED, id);
}
