import { and, eq, inArray, notExists, or, type SQL, sql } from "drizzle-orm";
import type { ToolsContext } from "../../calls/context";
import { calls } from "../../platform/db/schema/calls";
import { chats } from "../../platform/db/schema/chats";
import { scenes } from "../../platform/db/schema/identity";
import { heartbeatMs, isUnheld } from "../../platform/lifecycle/presence";
import { changeChat, queueRun } from "../store/chat-store";
import { waitToRun } from "./permit";
import { runChat } from "./run";

/**
 * Takes runs from the queue. A job only makes a run prompt: the chat's row is what makes it durable,
 * since a sweep picks up every running chat that no living server is working on.
 */
export async function startChatWorker(app: ToolsContext): Promise<void> {
  const { db, tasks, holds, serverId } = app;
  const askedAgain = new Set<string>();

  const isFree = and(
    eq(chats.status, "running"),
    or(isUnheld(chats.serverId), eq(chats.serverId, serverId)),
  );

  function take(chatId: string): void {
    if (tasks.draining.aborted) return;

    // A step from before a takeover may still be under way here, and must not get the chat back.
    if (holds.has(chatId)) {
      askedAgain.add(chatId);
      return;
    }

    void tasks.run("run a chat", async () => {
      try {
        using _hold = holds.take(chatId);

        const [held] = await db
          .update(chats)
          .set({ serverId })
          .from(scenes)
          .where(and(eq(chats.id, chatId), eq(scenes.id, chats.sceneId), isFree))
          .returning({
            orgId: sql<string>`coalesce(${scenes.parentId}, ${scenes.id})`,
            account: sql<string>`coalesce(${chats.accountId}, split_part(${chats.model}, '/', 1))`,
          });
        if (!held) return;

        using place = await waitToRun(app, chatId, held);
        await runChat(app, chatId, place !== undefined);
      } finally {
        if (askedAgain.delete(chatId)) take(chatId);
      }

      // Its last approval may have come while it was going to sleep.
      await wakeChats(app, eq(chats.id, chatId));
    });
  }

  // The server that queued a run need not wait for the job.
  app.bus.subscribe("chat.queued", take);

  app.bus.subscribe("chat.unblocked", (chatId) => {
    if (!holds.has(chatId))
      void tasks.run("wake a chat", () => wakeChats(app, eq(chats.id, chatId)));
  });

  await app.queue.work("chat-run", async ({ chatId }) => take(chatId));

  await tasks.repeat("pick up abandoned runs", heartbeatMs(app.config.limits), async () => {
    await wakeChats(app);

    const free = await db
      .select({ id: chats.id, isStopping: chats.isStopping })
      .from(chats)
      .where(isFree);

    for (const { id, isStopping } of free) {
      if (!holds.has(id)) take(id);

      // A run that waits for a place does not poll, and may have missed the announcement.
      if (isStopping) app.bus.deliver("chat.stopped", id);
    }
  });
}

/** Queues the waiting chats in which nothing waits for a person any more. */
async function wakeChats(app: ToolsContext, which?: SQL): Promise<void> {
  const openCalls = app.db
    .select({ id: calls.id })
    .from(calls)
    .where(
      and(
        eq(calls.chatId, chats.id),
        inArray(calls.status, ["awaiting_approval", "awaiting_input"]),
      ),
    );

  const ready = await app.db
    .select({ id: chats.id })
    .from(chats)
    .where(and(eq(chats.status, "waiting"), notExists(openCalls), which));

  for (const { id } of ready) {
    await changeChat(app, id, async (change) => {
      if (change.chat.status === "waiting") await queueRun(app, change);
    });
  }
}
