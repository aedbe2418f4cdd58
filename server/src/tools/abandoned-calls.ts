import { and, eq, sql } from "drizzle-orm";
import type { Platform } from "../platform/platform";
import { isUnheld } from "../platform/presence";
import { calls } from "../platform/schema/calls";
import { announceEnd } from "./call/call-log";
import { failure, outcomeUnknown } from "./call/outcome";

const CAUSE = "The server stopped while the call was running.";

/** Ends the calls whose server died under them. None is run again here. */
export async function endAbandonedCalls(app: Platform): Promise<void> {
  for (const readOnly of [true, false]) {
    const outcome = readOnly
      ? failure({ code: "interrupted", message: CAUSE, retryable: true })
      : outcomeUnknown(CAUSE);

    const ended = await app.db
      .update(calls)
      .set({ ...outcome, finishedAt: sql`now()` })
      .where(
        and(eq(calls.status, "running"), eq(calls.readOnly, readOnly), isUnheld(calls.serverId)),
      )
      .returning();

    for (const call of ended) announceEnd(app, call);
  }
}
