import { and, eq, isNull } from "drizzle-orm";
import { findScene } from "../identity/scene-store";
import { chats, messages } from "../platform/schema/chats";
import type { ToolsContext } from "../tools/context";
import { addMessage, admitMessage, loadMessages, setStatus } from "./chat-store";
import { askModel } from "./model-step";
import { changeHeldChat, type RunState, RunTakenOver } from "./run-hold";
import { runToolCalls } from "./tool-step";

/**
 * Takes steps while this server holds the chat. The last stored message alone decides the next
 * step, so any server can go on from wherever another stopped.
 */
export async function runChat(app: ToolsContext, chatId: string): Promise<void> {
  while (!app.tasks.signal.aborted) {
    const state = await loadHeldRun(app, chatId);
    if (!state) return;

    try {
      await takeStep(app, state);
    } catch (error) {
      if (error instanceof RunTakenOver || !(await loadHeldRun(app, chatId))) return;

      app.log.error({ error, chatId }, "A run failed");
      await recordFault(app, chatId);
    }
  }
}

async function takeStep(app: ToolsContext, state: RunState): Promise<void> {
  const last = state.history.at(-1);
  if (last?.role !== "assistant") return askModel(app, state);

  const toolCalls = last.parts.filter((part) => part.type === "tool_call");

  return toolCalls.length > 0
    ? runToolCalls(app, state, last.id, toolCalls)
    : endTurn(app, state.chat.id);
}

async function loadHeldRun(
  { db, serverId }: ToolsContext,
  chatId: string,
): Promise<RunState | undefined> {
  const [chat] = await db
    .select()
    .from(chats)
    .where(and(eq(chats.id, chatId), eq(chats.serverId, serverId)));

  const scene = chat && (await findScene(db, chat.sceneId));
  if (!scene) return undefined;

  return {
    chat,
    scene,
    history: (await loadMessages(db, chatId)).filter(({ position }) => position !== null),
  };
}

/** Goes on with the next message that was sent meanwhile, or comes to rest. */
function endTurn(app: ToolsContext, chatId: string): Promise<void> {
  return changeHeldChat(app, chatId, async (change) => {
    const [next] = await change.tx
      .select({ id: messages.id })
      .from(messages)
      .where(and(eq(messages.chatId, chatId), isNull(messages.position)))
      .orderBy(messages.id)
      .limit(1);

    if (next) await admitMessage(change, next.id);
    else setStatus(change, "idle");
  });
}

/** Ends the turn with an error, so that a fault of ours is not repeated for ever. */
async function recordFault(app: ToolsContext, chatId: string): Promise<void> {
  const error = {
    code: "internal",
    message: "The run failed. The server's log has the cause.",
    retryable: true,
  } as const;

  await changeHeldChat(app, chatId, (change) =>
    addMessage(change, { role: "assistant", parts: [{ type: "error", error }] }),
  );
}
