/** What a model is sent of a chat that has grown too long. The stored messages stay whole. */
import { and, desc, eq, gte, inArray, lte } from "drizzle-orm";
import { textOf } from "../../calls/results/cap";
import type { MCPContent } from "../../job-provider";
import { head } from "../../lib/text/text";
import type { Db } from "../../platform/db/database";
import {
  type ChatRow,
  chatImages,
  type MessagePart,
  type MessageRow,
  messages,
} from "../../platform/db/schema/chats";
import { MAX_IMAGES } from "../../platform/images";
import { SEARCH_TOOL_NAME } from "../../tools/search/search";

/** About what a model counts for an image, in the characters of text that would cost as much. */
const IMAGE_CHARS = 6_000;

/** In base64. The smallest limit that a vendor has for a whole request is 20 MB. */
const MAX_IMAGE_DATA = 15_000_000;

const IMAGE_LEFT_OUT = { type: "text", text: "[An earlier image was left out.]" } as const;

/** The messages since the chat was last trimmed, preceded by the user message that began that turn. */
export async function loadHistory(db: Db, { id, historyFrom }: ChatRow): Promise<MessageRow[]> {
  const inChat = eq(messages.chatId, id);
  const rest = await db
    .select()
    .from(messages)
    .where(and(inChat, gte(messages.position, historyFrom)))
    .orderBy(messages.position);
  if (rest.at(0)?.role === "user") return rest;

  const lead = await db
    .select()
    .from(messages)
    .where(and(inChat, eq(messages.role, "user"), lte(messages.position, historyFrom)))
    .orderBy(desc(messages.position))
    .limit(1);

  return [...lead, ...rest];
}

/**
 * Drops the oldest turns, and from a turn that is too long by itself the oldest steps. A call and
 * its result go together. It trims to half of `maxChars`, so that the prefix then stays the same for
 * many steps and the vendor's prompt cache keeps working.
 */
export function trimHistory(
  history: MessageRow[],
  maxChars: number,
): { kept: MessageRow[]; from?: number } {
  const sizes = history.map((message) => sizeOf([message]));
  let rest = sizes.reduce((sum, size) => sum + size, 0);
  if (rest <= maxChars) return { kept: history };

  const lastTurn = history.findLastIndex(({ role }) => role === "user");
  const lastStep = history.findLastIndex(({ role }) => role !== "tool");
  let start = 0;

  const mayStartHere = (): boolean =>
    history[start].role === "user" || (start > lastTurn && history[start].role === "assistant");

  for (; start < lastStep && !(rest <= maxChars / 2 && mayStartHere()); start++) {
    if (start !== lastTurn) rest -= sizes[start];
  }

  const kept = history.filter((_, index) => index >= start || index === lastTurn);

  const from = kept.length < history.length ? history[start].position : null;

  return { kept: clipResults(kept, maxChars), from: from ?? undefined };
}

/** In characters. */
export function sizeOf(history: Pick<MessageRow, "parts">[]): number {
  return history.flatMap(({ parts }) => parts).reduce((sum, part) => sum + sizeOfPart(part), 0);
}

function sizeOfPart(part: MessagePart | MCPContent): number {
  if (part.type === "image") return IMAGE_CHARS;
  if (part.type === "tool_call") return part.name.length + JSON.stringify(part.input ?? {}).length;
  if (part.type === "tool_result")
    return part.result.content.reduce((sum, inner) => sum + sizeOfPart(inner), 0);

  if (part.type === "resource") return textOf({ content: [part] }).length;

  return "text" in part ? part.text.length : 0;
}

/** The last resort, when one step's results exceed the limit: each is cut to an equal length. */
function clipResults(history: MessageRow[], maxChars: number): MessageRow[] {
  if (sizeOf(history) <= maxChars) return history;

  const results = history.filter(({ role }) => role === "tool").flatMap(({ parts }) => parts);
  const left = maxChars - sizeOf(history.filter(({ role }) => role !== "tool"));
  const charsEach = Math.floor(left / results.length);

  return mapParts(history, (part) => {
    if (part.type !== "tool_result" || sizeOfPart(part) <= charsEach) return part;

    // Its text is the record of which tools are loaded.
    if (part.name === SEARCH_TOOL_NAME) return part;

    const mark = `\n\n[Cut: there was no room for more${part.callId ? ` of ${part.callId}` : ""}.]`;
    const text = head(textOf(part.result), Math.max(0, charsEach - mark.length)) + mark;

    return { ...part, result: { ...part.result, content: [{ type: "text", text }] } };
  });
}

/** Keeps the newest images that one request can carry, and loads those that people attached. */
export async function withImages(
  db: Db,
  history: MessageRow[],
): Promise<{ history: MessageRow[]; images: Map<string, string> }> {
  const all = history
    .flatMap(({ parts }) => parts)
    .flatMap((part): (MessagePart | MCPContent)[] =>
      part.type === "tool_result" ? part.result.content : [part],
    )
    .filter((part) => part.type === "image");

  const newest = all.slice(-MAX_IMAGES).reverse();
  const ids = newest.flatMap((part) => ("imageId" in part ? part.imageId : []));
  const rows =
    ids.length > 0 ? await db.select().from(chatImages).where(inArray(chatImages.id, ids)) : [];
  const images = new Map(rows.map(({ id, data }) => [id, data]));

  const kept = new Set<object>();
  let dataLeft = MAX_IMAGE_DATA;

  for (const part of newest) {
    dataLeft -= ("data" in part ? part.data : (images.get(part.imageId) ?? "")).length;
    if (dataLeft >= 0) kept.add(part);
  }

  return {
    images,
    history: history.map((message) => ({
      ...message,
      parts: replaceImages(message.parts, (image) =>
        kept.has(image) ? undefined : IMAGE_LEFT_OUT,
      ),
    })),
  };
}

/** Replaces attached images and those in tool results. An image stays if `noteFor` returns undefined. */
export function replaceImages(
  parts: MessagePart[],
  noteFor: (image: object) => { type: "text"; text: string } | undefined,
): MessagePart[] {
  const replace = <Part extends { type: string }>(
    part: Part,
  ): Part | { type: "text"; text: string } => (part.type === "image" && noteFor(part)) || part;

  return parts.map((part) =>
    part.type === "tool_result"
      ? { ...part, result: { ...part.result, content: part.result.content.map(replace) } }
      : replace(part),
  );
}

function mapParts(history: MessageRow[], change: (part: MessagePart) => MessagePart): MessageRow[] {
  return history.map((message) => ({ ...message, parts: message.parts.map(change) }));
}
