import { sql } from "drizzle-orm";
import { queryRows } from "../../platform/db/database";
import { chatEvents, chats } from "../../platform/db/schema/chats";
import type { Platform } from "../../platform/platform";
import { changeLeasedChat } from "../run/lease";
import { CHAT_EVENT } from "../topics";
import { type ChatEvent, setDraft } from "./chat-store";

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
