import { and, eq, notExists, or, type SQL, sql } from "drizzle-orm";
import { PatchbayError } from "../../lib/errors";
import { calls } from "../../platform/db/schema/calls";
import { chats } from "../../platform/db/schema/chats";
import { scenes } from "../../platform/db/schema/identity";
import { heartbeatMs, isDeadServer } from "../../platform/lifecycle/presence";
import type { Tenant } from "../../platform/limits/concurrency";
import type { Platform } from "../../platform/platform";
import type { ChatContext } from "../context";
import { AWAITS_PERSON, CHAT_RUN, changeChat, queueRun } from "../store/chat-store";
import { CHAT_QUEUED, CHAT_STOPPED, CHAT_UNBLOCKED } from "../topics";
import { changeLeasedChat, RunTakenOver } from "./lease";
import { runChat } from "./run";

/**
 * Takes runs from the queue. A job only makes a run start sooner. The chat's row is what makes it
 * durable, since a periodic sweep picks up every running chat that no live server has leased.
 */
export async function startChatWorker(app: ChatContext): Promise<void> {
  const { db, jobs, tasks, inFlight, serverId } = app;
  const requestedAgain = new Set<string>();

  const isOurs = eq(chats.serverId, serverId);
  const isAbandoned = isDeadServer(chats.serverId);
  const isRunning = eq(chats.status, "running");

  function take(chatId: string): void {
    if (tasks.draining.aborted) return;

    // A step from before a takeover may still be running here, and must not regain the lease.
    if (inFlight.has(chatId)) {
      requestedAgain.add(chatId);
      return;
    }

    void tasks.run("run a chat", async () => {
      try {
        using _inFlight = inFlight.track(chatId);

        const [leased] = await db
          .update(chats)
          .set({ serverId })
          .from(scenes)
          .where(
            and(
              eq(chats.id, chatId),
              eq(scenes.id, chats.sceneId),
              isRunning,
              or(isAbandoned, isOurs),
            ),
          )
          .returning({
            orgId: sql<string>`coalesce(${scenes.parentId}, ${scenes.id})`,
            account: sql<string>`coalesce(${chats.accountId}, split_part(${chats.model}, '/', 1))`,
          });
        if (!leased) return;

        using permit = await waitToRun(app, chatId, leased);
        await runChat(app, chatId, permit !== undefined);
      } finally {
        if (requestedAgain.delete(chatId)) take(chatId);
      }

      // The last approval may have arrived just as the chat began to wait.
      await wakeChats(app, eq(chats.id, chatId));
    });
  }

  // The server that queued a run need not wait for the job.
  app.bus.subscribe(CHAT_QUEUED, take);

  app.bus.subscribe(CHAT_UNBLOCKED, (chatId) => {
    if (!inFlight.has(chatId))
      void tasks.run("wake a chat", () => wakeChats(app, eq(chats.id, chatId)));
  });

  async function resume(which: SQL): Promise<void> {
    const running = await db
      .select({ id: chats.id, isStopping: chats.isStopping })
      .from(chats)
      .where(and(isRunning, which));

    for (const { id, isStopping } of running) {
      if (!inFlight.has(id)) take(id);

      // A run that waits for a permit does not poll, and may have missed the announcement.
      if (isStopping) app.bus.deliver(CHAT_STOPPED, id);
    }
  }

  const intervalMs = heartbeatMs(app.config.limits);

  await jobs.work(CHAT_RUN, async ({ chatId }) => take(chatId));

  jobs.every("take over abandoned runs", intervalMs, async () => {
    await wakeChats(app);
    await resume(isAbandoned);
  });

  // Only this process can tell which of its own runs an outage has cut short.
  void tasks.repeat("resume this server's runs", intervalMs, () => resume(isOurs));
}

/** Queues the waiting chats in which nothing waits for a person any more. */
async function wakeChats(app: Pick<Platform, "db" | "bus" | "jobs">, which?: SQL): Promise<void> {
  const openCalls = app.db
    .select({ id: calls.id })
    .from(calls)
    .where(and(eq(calls.chatId, chats.id), AWAITS_PERSON));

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

/**
 * An accepted message is never refused, so its run waits for a concurrency permit with no timeout.
 * Returns undefined if the chat or the server is stopped first.
 */
async function waitToRun(
  app: ChatContext,
  chatId: string,
  tenant: Tenant,
): Promise<Disposable | undefined> {
  const { runs } = app.concurrency;

  const permit = runs.tryAcquire(tenant);
  if (permit) return permit;

  const stop = new AbortController();
  const stopListening = app.bus.subscribe(CHAT_STOPPED.about(chatId), () => stop.abort());
  const text = `${runs.describeLimit(tenant)} This one waits for its turn.`;

  try {
    await changeLeasedChat(app, chatId, ({ events }) => events.push({ type: "notice", text }));

    return await runs.acquire(tenant, AbortSignal.any([stop.signal, app.tasks.draining]));
  } catch (thrown) {
    // The chat has been deleted, or another server has taken it over.
    if (thrown instanceof PatchbayError || thrown instanceof RunTakenOver) return undefined;
    throw thrown;
  } finally {
    stopListening();
  }
}
