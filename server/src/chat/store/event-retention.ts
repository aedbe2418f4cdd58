import { and, between, eq, gt, type SQL, sql } from "drizzle-orm";
import type { Db } from "../../platform/db/database";
import { daysAgo, pauseBetweenBatches, RETENTION_BATCH } from "../../platform/db/retention";
import { chatEvents, chats } from "../../platform/db/schema/chats";
import type { Platform } from "../../platform/platform";

/** Removes the old events of idle chats. Their messages stay. */
export async function deleteOldEvents({
  db,
  config,
  tasks,
}: Pick<Platform, "config" | "db" | "tasks">): Promise<void> {
  if (config.keepEventsDays === "forever") return;

  const cutoff = daysAgo(config.keepEventsDays);
  let after = "";

  do {
    const page = await db
      .select({ id: chats.id, oldest: chatEvents.createdAt })
      .from(chats)
      .leftJoin(
        chatEvents,
        and(eq(chatEvents.chatId, chats.id), eq(chatEvents.number, sql`${chats.removedEvent} + 1`)),
      )
      .where(gt(chats.id, after))
      .orderBy(chats.id)
      .limit(RETENTION_BATCH);
    if (page.length === 0) return;

    for (const { id } of page.filter(({ oldest }) => oldest && oldest < cutoff)) {
      for (let hasMore = true; hasMore; ) {
        hasMore = await removeOldest(db, id, cutoff);
        if (!(await pauseBetweenBatches(tasks.signal))) return;
      }
    }

    after = page[page.length - 1].id;
  } while (await pauseBetweenBatches(tasks.signal));
}

/**
 * Deletes oldest first, so that `removedEvent` alone says which events are gone. The row lock keeps
 * out new turns and other servers meanwhile. Returns true if there may be more to delete.
 */
function removeOldest(db: Db, chatId: string, cutoff: Date): Promise<boolean> {
  return db.transaction(async (tx) => {
    const [chat] = await tx
      .select({ removedEvent: chats.removedEvent })
      .from(chats)
      .where(and(eq(chats.id, chatId), eq(chats.status, "idle")))
      .for("no key update", { skipLocked: true });
    if (!chat) return false;

    const next = (count: number): SQL | undefined =>
      and(
        eq(chatEvents.chatId, chatId),
        between(chatEvents.number, chat.removedEvent + 1, chat.removedEvent + count),
      );

    const events = await tx
      .select({ createdAt: chatEvents.createdAt })
      .from(chatEvents)
      .where(next(RETENTION_BATCH))
      .orderBy(chatEvents.number);

    const firstKept = events.findIndex(({ createdAt }) => createdAt >= cutoff);
    const count = firstKept < 0 ? events.length : firstKept;

    await tx.delete(chatEvents).where(next(count));
    await tx
      .update(chats)
      .set({ removedEvent: chat.removedEvent + count })
      .where(eq(chats.id, chatId));

    return count === RETENTION_BATCH;
  });
}
