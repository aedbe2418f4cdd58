import { and, eq, gt, sql } from "drizzle-orm";
import { type Caller, throttleAccessCheck } from "../identity/callers";
import { PatchbayError } from "../lib/errors";
import { BATCH_KEYS, batchedQuery, keyPart, ordinal } from "../platform/db/batched-query";
import { chatEvents } from "../platform/db/schema/chats";
import type { Platform } from "../platform/platform";
import { openChat } from "./chats";
import { CHAT_EVENT } from "./topics";

/** A stored event with its number. The event's other fields are passed through. */
export interface NumberedEvent {
  eventId: number;
  type: string;
}

type StoredEvent = Pick<typeof chatEvents.$inferSelect, "number" | "type" | "data">;

const POLL_MS = 1_000;
const EVENTS_PER_READ = 200;

const eventsAfter = batchedQuery("chat_events_after", (db) => {
  const events = db
    .select({ number: chatEvents.number, type: chatEvents.type, data: chatEvents.data })
    .from(chatEvents)
    .where(and(eq(chatEvents.chatId, keyPart(0)), gt(chatEvents.number, sql`${keyPart(1)}::int`)))
    .orderBy(chatEvents.number)
    .limit(EVENTS_PER_READ)
    .as("events");

  return db
    .select({ ordinal, number: events.number, type: events.type, data: events.data })
    .from(BATCH_KEYS)
    .crossJoinLateral(events)
    .orderBy(events.number);
});

/**
 * Yields every event after `after`: first the stored ones, then live ones. `identify` is called
 * again periodically, so that the stream ends when the caller loses access or the chat is deleted.
 */
export async function followChat(
  { db, bus, tasks }: Pick<Platform, "db" | "bus" | "tasks">,
  identify: () => Promise<Caller>,
  chatId: string,
  after: number,
  signal: AbortSignal,
): Promise<{ orgId: string; events: AsyncIterable<NumberedEvent> }> {
  let last = after;

  async function open(): Promise<string> {
    const { chat, scene } = await openChat(db, await identify(), chatId);
    if (last < chat.removedEvent) throw eventsExpired(chat.removedEvent);

    return scene.orgId;
  }

  async function* read(stop: AbortSignal): AsyncGenerator<NumberedEvent> {
    const checkAccess = throttleAccessCheck(open);

    for await (const _ of bus.watch(CHAT_EVENT, chatId, POLL_MS, stop)) {
      let events: StoredEvent[];

      do {
        events = await eventsAfter(db, chatId, last);

        // Retention deleted events that this reader had not yet read.
        if (events.length > 0 && events[0].number > last + 1)
          throw eventsExpired(events[0].number - 1);

        await checkAccess();
        yield* events.map(({ number, type, data }) => ({ type, ...data, eventId: number }));
        last = events.at(-1)?.number ?? last;
      } while (events.length === EVENTS_PER_READ && !stop.aborted);
    }
  }

  return { orgId: await open(), events: read(AbortSignal.any([signal, tasks.draining])) };
}

function eventsExpired(upTo: number): PatchbayError {
  return new PatchbayError(
    "expired",
    `This chat's events up to number ${upTo} have been removed (PATCHBAY_KEEP_EVENTS_DAYS).`,
    { suggestion: "Get the chat again, and follow it from its turnEventId." },
  );
}
