/** The rows that every open stream reads again and again. Batched, a thousand streams cost a few queries a second. */
import { and, eq, gt, sql } from "drizzle-orm";
import { storable } from "../lib/text/text";
import { Batcher } from "./db/batcher";
import type { Db } from "./db/database";
import { type ChatRow, chatEvents, chats } from "./db/schema/chats";
import { members, type Role, scenes } from "./db/schema/identity";
import { sessions } from "./db/schema/people";

export type StoredEvent = Pick<typeof chatEvents.$inferSelect, "number" | "type" | "data">;

/** It gives the rows that it found for a key. */
type Lookup<Key, Row> = Pick<Batcher<Key, Row[]>, "add">;

export interface StreamLookups {
  sessionById: Lookup<[id: string], { expiresAt: Date }>;
  chatById: Lookup<[id: string], { chat: ChatRow }>;
  /** None, unless the person is a member of the scene's organisation. */
  sceneOfMember: Lookup<
    [sceneId: string, personId: string],
    { scene: typeof scenes.$inferSelect; role: Role }
  >;
  /** In order, and at most `EVENTS_PER_READ`. */
  eventsAfter: Lookup<[chatId: string, after: number], StoredEvent>;
}

export const EVENTS_PER_READ = 200;

/**
 * A row for each key, with its place among them. They are one parameter, so that a statement is built
 * once. The limit tells the planner how many there are: it would guess 100, and read whole tables.
 */
const KEYS = sql`(
  select parts, place from jsonb_array_elements(${sql.placeholder("keys")}::text::jsonb) with ordinality as asked (parts, place)
  limit ${sql.placeholder("count")}
) as asked`;

const place = sql<number>`place::int`;
const [first, second] = [sql`(parts ->> 0)`, sql`(parts ->> 1)`];

export function createStreamLookups(db: Db): StreamLookups {
  const events = db
    .select({ number: chatEvents.number, type: chatEvents.type, data: chatEvents.data })
    .from(chatEvents)
    .where(and(eq(chatEvents.chatId, first), gt(chatEvents.number, sql`${second}::int`)))
    .orderBy(chatEvents.number)
    .limit(EVENTS_PER_READ)
    .as("events");

  return {
    sessionById: byKey(
      db
        .select({ place, expiresAt: sessions.expiresAt })
        .from(KEYS)
        .innerJoin(sessions, eq(sessions.id, first))
        .prepare("sessions_by_id"),
    ),

    chatById: byKey(
      db
        .select({ place, chat: chats })
        .from(KEYS)
        .innerJoin(chats, eq(chats.id, first))
        .prepare("chats_by_id"),
    ),

    sceneOfMember: byKey(
      db
        .select({ place, scene: scenes, role: members.role })
        .from(KEYS)
        .innerJoin(scenes, eq(scenes.id, first))
        .innerJoin(
          members,
          and(
            eq(members.orgId, sql`coalesce(${scenes.parentId}, ${scenes.id})`),
            eq(members.personId, second),
          ),
        )
        .prepare("scenes_of_members"),
    ),

    eventsAfter: byKey(
      db
        .select({ place, number: events.number, type: events.type, data: events.data })
        .from(KEYS)
        .crossJoinLateral(events)
        .orderBy(events.number)
        .prepare("chat_events_after"),
    ),
  };
}

function byKey<Key extends unknown[], Row extends { place: number }>(query: {
  execute(values: { keys: string; count: number }): Promise<Row[]>;
}): Lookup<Key, Row> {
  return new Batcher(async (keys: Key[]) => {
    // One key that PostgreSQL refuses would fail everybody's.
    const texts = keys.map((key) => JSON.stringify(key.map((part) => storable(String(part)))));
    const distinct = [...new Set(texts)];

    const rows = await query.execute({ keys: `[${distinct.join()}]`, count: distinct.length });
    const found = Map.groupBy(rows, (row) => distinct[row.place - 1]);

    return texts.map((text) => found.get(text) ?? []);
  });
}
