import { eq, sql } from "drizzle-orm";
import { cancelled } from "../../calls/run/outcome";
import type { Scene } from "../../identity/scene-store";
import { queryRows } from "../../platform/db/database";
import { type ChatRow, chatEvents, chats, type MessageRow } from "../../platform/db/schema/chats";
import type { Platform } from "../../platform/platform";
import { type ChatChange, type ChatEvent, changeChat, setDraft } from "../store/chat-store";
import { CHAT_EVENT, CHAT_STOPPED } from "../topics";

/** The input of one step of a run. It is reloaded for every step. */
export interface RunState {
  chat: ChatRow;
  scene: Scene;
  /** The messages since the chat was last trimmed. */
  history: MessageRow[];
  /** Aborts when a person stops the turn, or deletes the chat. */
  stop: AbortSignal;
}

/** This server was presumed dead, and another now has the run's lease. */
export class RunTakenOver extends Error {}

const POLL_MS = 1_000;

/** A change that only the server with the run's lease may make. */
export function changeLeasedChat<T>(
  app: Pick<Platform, "db" | "bus" | "serverId">,
  chatId: string,
  work: (change: ChatChange) => Promise<T> | T,
): Promise<T> {
  return changeChat(app, chatId, (change) => {
    if (change.chat.serverId !== app.serverId) throw new RunTakenOver();

    return work(change);
  });
}

/**
 * Aborts when the chat is stopped or deleted. A bus message only prompts a read of the chat's row,
 * because one that arrives late must not stop the next turn.
 */
export function watchForStop(
  app: Pick<Platform, "db" | "bus" | "tasks">,
  chat: ChatRow,
): Disposable & { signal: AbortSignal } {
  const stop = new AbortController();
  const done = new AbortController();
  if (chat.isStopping) stop.abort(cancelled());

  void app.tasks.run("watch a run for a stop", async () => {
    for await (const _ of app.bus.watch(CHAT_STOPPED, chat.id, POLL_MS, done.signal)) {
      const [row] = await app.tasks.retryDuringOutage(() =>
        app.db.select({ isStopping: chats.isStopping }).from(chats).where(eq(chats.id, chat.id)),
      );
      if (!row || row.isStopping) return stop.abort(cancelled());
    }
  });

  return { signal: stop.signal, [Symbol.dispose]: () => done.abort() };
}

/** Deltas are most of what a run writes, so the usual one takes one statement and not a transaction of five. */
export async function storeDelta(
  app: Pick<Platform, "db" | "bus" | "serverId">,
  chatId: string,
  delta: Extract<ChatEvent, { type: "delta" }>,
): Promise<void> {
  const stored = await queryRows(
    app.db,
    sql`with leased as (
      update ${chats} set last_event = last_event + 1, draft_id = ${delta.messageId}, updated_at = now()
      where id = ${chatId} and server_id = ${app.serverId} and (draft_id is null or draft_id = ${delta.messageId})
      returning id, last_event
    )
    insert into ${chatEvents} (chat_id, number, type, data)
    select id, last_event, ${delta.type}, ${JSON.stringify(delta)}::text::json from leased
    returning number`,
  );
  if (stored.length > 0) return app.bus.publish(CHAT_EVENT, chatId);

  // An earlier draft must be discarded first, or the chat is no longer this server's.
  await changeLeasedChat(app, chatId, (change) => {
    setDraft(change, delta.messageId);
    change.events.push(delta);
  });
}
