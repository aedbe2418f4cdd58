/**
 * A statement whose answer was lost may have marked a call as running here, although its caller
 * was told to try again and its tool was never run. These undo that once the database is back.
 */
import { and, eq, type SQL } from "drizzle-orm";
import { type CallRow, calls } from "../platform/db/schema/calls";
import type { ToolsContext } from "./context";
import { announceChange } from "./log/call-store";

/** Frees its idempotency key, so that a repeat makes the call. */
export function takeBackCall(app: ToolsContext, id: string): void {
  takeBack(app, id, (isUnbegun) => app.db.delete(calls).where(isUnbegun));
}

/** `waiting` is the call as it was before the approval. */
export function takeBackApproval(app: ToolsContext, waiting: CallRow): void {
  const { id, status, sealedInput, expiresAt, serverId, startedAt, decidedBy } = waiting;

  takeBack(app, id, async (isUnbegun) => {
    const [row] = await app.db
      .update(calls)
      .set({ status, sealedInput, expiresAt, serverId, startedAt, decidedBy })
      .where(and(isUnbegun, eq(calls.isCancelled, false)))
      .returning();

    if (row) await announceChange(app, row);
  });
}

function takeBack(
  { tasks, holds, serverId }: ToolsContext,
  id: string,
  undo: (isUnbegun: SQL | undefined) => Promise<unknown>,
): void {
  const isUnbegun = and(
    eq(calls.id, id),
    eq(calls.serverId, serverId),
    eq(calls.status, "running"),
  );

  void tasks.run("take back a call that was not made", async () => {
    using _hold = holds.take(id);
    await tasks.outlast(() => undo(isUnbegun));
  });
}
