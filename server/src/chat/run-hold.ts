import type { Scene } from "../identity/scene-store";
import type { ChatRow, MessageRow } from "../platform/schema/chats";
import type { ToolsContext } from "../tools/context";
import { type ChatChange, type ChatEvent, changeChat } from "./chat-store";

/** What one step of a run starts from. It is read afresh for every step. */
export interface RunState {
  chat: ChatRow;
  scene: Scene;
  history: MessageRow[];
}

/** This server was taken for dead , and another has the run now. */
export class RunTakenOver extends Error {}

/** A change that only the server holding the run may make. */
export function changeHeldChat<T>(
  app: ToolsContext,
  chatId: string,
  work: (change: ChatChange) => Promise<T> | T,
): Promise<T> {
  return changeChat(app, chatId, (change) => {
    if (change.chat.serverId !== app.serverId) throw new RunTakenOver();

    return work(change);
  });
}

export function emit(app: ToolsContext, chatId: string, event: ChatEvent): Promise<void> {
  return changeHeldChat(app, chatId, ({ events }) => void events.push(event));
}
