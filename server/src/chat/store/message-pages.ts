import { and, desc, eq, gte, isNull, lt, lte, or, sql } from "drizzle-orm";
import { invalidField } from "../../lib/errors";
import type { Db } from "../../platform/db/database";
import type { Page, PageRequest } from "../../platform/db/paging";
import { type MessageRow, messages } from "../../platform/db/schema/chats";

/**
 * Messages in order, with the queued ones last. Pages run backwards from the end, and each extends
 * past its limit to the start of a turn, so that a call and its result are on the same page.
 */
export async function loadMessages(
  db: Db,
  chatId: string,
  { cursor, limit }: Partial<PageRequest>,
): Promise<Page<MessageRow>> {
  const end = cursor ? await positionOf(db, chatId, cursor) : undefined;
  const start = limit ? await startOfPage(db, chatId, limit, end) : 1;
  const isFromStart = gte(messages.position, start);

  const items = await db
    .select()
    .from(messages)
    .where(
      and(
        eq(messages.chatId, chatId),
        end
          ? and(isFromStart, lt(messages.position, end))
          : or(isFromStart, isNull(messages.position)),
      ),
    )
    .orderBy(messages.position, messages.id);

  return { items, nextCursor: start > 1 ? items.at(0)?.id : undefined };
}

async function positionOf(db: Db, chatId: string, cursor: string): Promise<number> {
  const [message] = await db
    .select({ position: messages.position })
    .from(messages)
    .where(and(eq(messages.id, cursor), eq(messages.chatId, chatId)));
  if (message?.position) return message.position;

  throw invalidField("cursor", '"cursor" is wrong: it is not a nextCursor of this chat.');
}

/** Positions have no gaps, so they can be counted back. */
async function startOfPage(db: Db, chatId: string, limit: number, end?: number): Promise<number> {
  const inChat = eq(messages.chatId, chatId);
  const latest = end
    ? end - limit
    : sql`(select max(${messages.position}) + 1 - ${limit} from ${messages} where ${inChat})`;

  const [first] = await db
    .select({ position: messages.position })
    .from(messages)
    .where(and(inChat, eq(messages.role, "user"), lte(messages.position, latest)))
    .orderBy(desc(messages.position))
    .limit(1);

  return first?.position ?? 1;
}
