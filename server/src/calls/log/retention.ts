import { and, eq, gt, inArray, lt, ne, notExists } from "drizzle-orm";
import { daysAgo, pauseBetweenBatches, RETENTION_BATCH } from "../../platform/db/retention";
import { calls } from "../../platform/db/schema/calls";
import { chats } from "../../platform/db/schema/chats";
import { firstIdAt } from "../../platform/ids";
import type { Platform } from "../../platform/platform";

/** Removes the calls that ended too long ago, and with them their outputs and idempotency keys. */
export async function deleteOldCalls({
  db,
  config,
  tasks,
}: Pick<Platform, "config" | "db" | "tasks">): Promise<void> {
  if (config.keepCallsDays === "forever") return;

  const cut = daysAgo(config.keepCallsDays);

  // A step that is taken again finds its calls by their keys. Without them it would repeat a write.
  const busyChat = db
    .select({ id: chats.id })
    .from(chats)
    .where(and(eq(chats.id, calls.chatId), ne(chats.status, "idle")));

  let after = "";

  do {
    // Ids sort by time, so the primary key finds the old rows and the log needs no further index.
    const batch = await db
      .select({ id: calls.id })
      .from(calls)
      .where(and(gt(calls.id, after), lt(calls.id, firstIdAt("call", cut.getTime()))))
      .orderBy(calls.id)
      .limit(RETENTION_BATCH);

    const ids = batch.map(({ id }) => id);
    if (ids.length === 0) return;

    const removable = db
      .select({ id: calls.id })
      .from(calls)
      .where(and(inArray(calls.id, ids), lt(calls.finishedAt, cut), notExists(busyChat)))
      .for("update", { skipLocked: true });

    await db.delete(calls).where(inArray(calls.id, removable));
    after = ids[ids.length - 1];
  } while (await pauseBetweenBatches(tasks.signal));
}
