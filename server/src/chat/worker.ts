import { and, eq, inArray, notExists, or, type SQL } from "drizzle-orm";
import { isUnheld } from "../platform/presence";
import { calls } from "../platform/schema/calls";
import { chats } from "../platform/schema/chats";
import type { ToolsContext } from "../tools/context";
import { changeChat, queueRun } from "./chat-store";
import { runChat } from "./run";

const SWEEP_MS = 2_000;

/**
 * Takes runs from the queue. A job ends once its chat is held by this server: from then on the
 * hold is what makes the run durable, since a sweep picks up every chat whose holder has died.
 */
export async function startChatWorker(app: ToolsContext): Promise<void> {
  const { db, tasks, serverId } = app;
  const active = new Set<string>();

  const isFree = and(
    eq(chats.status, "running"),
    or(isUnheld(chats.serverId), eq(chats.serverId, serverId)),
  );

  async function take(chatId: string): Promise<void> {
    if (tasks.signal.aborted) return;

    const held = await db
      .update(chats)
      .set({ serverId })
      .where(and(eq(chats.id, chatId), isFree))
      .returning({ id: chats.id });
    if (held.length === 0 || active.has(chatId)) return;

    active.add(chatId);

    void tasks.run("run a chat", async () => {
      await runChat(app, chatId).finally(() => active.delete(chatId));

      // Its last approval may have come while it was going to sleep.
      await wakeChats(app, eq(chats.id, chatId));
    });
  }

  app.bus.subscribe("chat.unblocked", (chatId) => {
    if (!active.has(chatId))
      void tasks.run("wake a chat", () => wakeChats(app, eq(chats.id, chatId)));
  });

  await app.queue.work("chat-run", ({ chatId }) => take(chatId));

  await tasks.repeat("pick up abandoned runs", SWEEP_MS, async () => {
    await wakeChats(app);

    for (const { id } of await db.select({ id: chats.id }).from(chats).where(isFree)) {
      if (!active.has(id)) await take(id);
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
