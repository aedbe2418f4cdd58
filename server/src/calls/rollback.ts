/**
 * A statement whose answer was lost in an outage may have marked a call as running here, although its
 * tool never ran and its caller was told to try again. These undo that once the database is back.
 */

import { and, eq, type SQL } from "drizzle-orm";
import { type CallRow, calls } from "../platform/db/schema/calls";
import type { Platform } from "../platform/platform";
import type { CallsContext } from "./context";

/** Frees its idempotency key, so that a repeat makes the call. */
export function rollBackCall(
  app: Pick<CallsContext, "tasks" | "inFlight" | "serverId" | "store">,
  id: string,
): void {
  rollBack(app, id, (isRunningHere) => app.store.remove(id, isRunningHere));
}

/** `waiting` is the call as it was before the approval. */
export function rollBackApproval(
  app: Pick<CallsContext, "tasks" | "inFlight" | "serverId" | "store">,
  waiting: CallRow,
): void {
  const { id, status, sealedInput, expiresAt, serverId, startedAt, decidedBy } = waiting;
  const before = { status, sealedInput, expiresAt, serverId, startedAt, decidedBy };

  rollBack(app, id, (isRunningHere) =>
    app.store.update(id, before, and(isRunningHere, eq(calls.isCancelled, false))),
  );
}

function rollBack(
  { tasks, inFlight, serverId }: Pick<Platform, "tasks" | "inFlight" | "serverId">,
  id: string,
  undo: (isRunningHere: SQL | undefined) => Promise<unknown>,
): void {
  const isRunningHere = and(eq(calls.serverId, serverId), eq(calls.status, "running"));

  void tasks.run("roll back a call that was not made", async () => {
    using _inFlight = inFlight.track(id);

    await tasks.retryDuringOutage(() => undo(isRunningHere));
  });
}
