import { and, eq, isNull } from "drizzle-orm";
import { findScene } from "../../identity/scene-store";
import { isOutage } from "../../platform/db/outage";
import { chats, messages } from "../../platform/db/schema/chats";
import type { Platform } from "../../platform/platform";
import type { ChatContext } from "../context";
import { dequeueMessage, setStatus } from "../store/chat-store";
import { loadHistory } from "../store/history";
import { changeLeasedChat, type RunState, RunTakenOver, watchForStop } from "./lease";
import { askModel, endWithError } from "./model-step";
import { runToolCalls } from "./tool-step";

const INTERNAL_ERROR = {
  code: "internal",
  message: "The run failed. The server's log has the cause.",
  retryable: true,
} as const;

/**
 * Runs steps while this server has the chat's lease. The last stored message alone decides the next
 * step, so any server can resume where another stopped. Without a concurrency permit it only ends a
 * stopped turn, which calls no service.
 */
export async function runChat(app: ChatContext, chatId: string, hasPermit: boolean): Promise<void> {
  while (!app.tasks.draining.aborted) {
    const state = await loadLeasedRun(app, chatId);
    if (!state || !(hasPermit || state.chat.isStopping)) return;

    try {
      using stop = watchForStop(app, state.chat);
      await takeStep(app, { ...state, stop: stop.signal });
    } catch (error) {
      // The worker's periodic sweep resumes the run once the database is back.
      if (isOutage(error)) throw error;
      if (error instanceof RunTakenOver || !(await loadLeasedRun(app, chatId))) return;

      // End the turn, so that a bug is not retried forever.
      app.log.error({ error, chatId }, "A run failed");
      await endWithError(app, chatId, INTERNAL_ERROR);
    }
  }

  // This server is draining. Release the lease now, so that another can resume the run at once.
  await app.db
    .update(chats)
    .set({ serverId: null })
    .where(and(eq(chats.id, chatId), eq(chats.serverId, app.serverId)));
}

async function takeStep(app: ChatContext, state: RunState): Promise<void> {
  const last = state.history.at(-1);
  if (last?.role !== "assistant") return askModel(app, state);

  const toolCalls = last.parts.filter((part) => part.type === "tool_call");
  if (toolCalls.length > 0) return runToolCalls(app, state, last.id, toolCalls);

  await endTurn(app, state.chat.id);
  app.metrics?.runEnded(last.parts.find((part) => part.type === "error")?.error);
}

async function loadLeasedRun(
  { db, serverId }: Pick<Platform, "db" | "serverId">,
  chatId: string,
): Promise<Omit<RunState, "stop"> | undefined> {
  const [chat] = await db
    .select()
    .from(chats)
    .where(and(eq(chats.id, chatId), eq(chats.serverId, serverId)));

  const scene = chat && (await findScene(db, chat.sceneId));
  if (!scene) return undefined;

  return { chat, scene, history: await loadHistory(db, chat) };
}

/** Starts the turn of the next queued message, or sets the chat idle. */
function endTurn(app: Pick<Platform, "db" | "bus" | "serverId">, chatId: string): Promise<void> {
  return changeLeasedChat(app, chatId, async (change) => {
    const [next] = await change.tx
      .select({ id: messages.id })
      .from(messages)
      .where(and(eq(messages.chatId, chatId), isNull(messages.position)))
      .orderBy(messages.id)
      .limit(1);

    change.chat.isStopping = false;
    change.chat.turnEvent = change.chat.lastEvent;

    if (next) await dequeueMessage(change, next.id);
    else setStatus(change, "idle");
  });
}
