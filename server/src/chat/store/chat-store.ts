import { eq, inArray, type SQL, sql } from "drizzle-orm";
import type { CallView } from "../../calls/log/read";
import { notFound } from "../../lib/errors";
import { pick, withoutNulls } from "../../lib/objects";
import type { Db } from "../../platform/db/database";
import { calls } from "../../platform/db/schema/calls";
import {
  type ChatRow,
  chatEvents,
  chats,
  type MessagePart,
  type MessageRow,
  messages,
  type TokenUsage,
} from "../../platform/db/schema/chats";
import { newId } from "../../platform/ids";
import { Job } from "../../platform/jobs";
import type { Platform } from "../../platform/platform";
import { CHAT_EVENT, CHAT_QUEUED } from "../topics";

export interface ChatSummary
  extends Pick<
    ChatRow,
    "id" | "sceneId" | "model" | "status" | "usage" | "createdBy" | "createdAt" | "updatedAt"
  > {
  title?: string;
  accountId?: string;
}

export interface MessageView {
  id: string;
  role: MessageRow["role"];
  /** Its text parts, joined. */
  text: string;
  parts: MessagePart[];
  /** It was sent during a turn, and waits for that turn to end. */
  queued: boolean;
  model?: string;
  usage?: TokenUsage;
  createdAt: Date;
}

export type ChatEvent =
  | { type: "status"; status: ChatRow["status"] }
  | { type: "message"; message: MessageView }
  | { type: "delta"; messageId: string; kind: "text" | "reasoning"; text: string }
  | { type: "discard"; messageId: string }
  | { type: "chat"; chat: ChatSummary }
  | { type: "call"; toolCallId: string; call: Omit<CallView, "result"> }
  | { type: "progress"; toolCallId: string; text: string }
  | { type: "notice"; text: string };

/** One locked change to a chat. Its events are stored with it, so the two cannot disagree. */
export interface ChatChange {
  tx: Db;
  /** Mutations of this row are saved on commit. */
  chat: ChatRow;
  events: ChatEvent[];
}

/** The condition on `calls` that keeps a chat waiting. */
export const AWAITS_PERSON: SQL = inArray(calls.status, ["awaiting_approval", "awaiting_input"]);

export const CHAT_RUN = new Job<{ chatId: string }>("chat-run");

export async function changeChat<T>(
  app: Pick<Platform, "db" | "bus">,
  chatId: string,
  work: (change: ChatChange) => Promise<T> | T,
): Promise<T> {
  let isQueued = false;

  const result = await app.db.transaction(async (tx) => {
    const [chat] = await tx.select().from(chats).where(eq(chats.id, chatId)).for("no key update");
    if (!chat) throw notFound("chat", chatId);

    const events: ChatEvent[] = [];

    const result = await work({ tx, chat, events });

    isQueued = events.some((event) => event.type === "status" && event.status === "running");

    const rows = events.map((event) => ({
      chatId,
      number: ++chat.lastEvent,
      type: event.type,
      data: event,
    }));
    if (rows.length > 0) await tx.insert(chatEvents).values(rows);

    const { id, sceneId, createdBy, createdAt, ...changing } = chat;
    await tx
      .update(chats)
      .set({ ...changing, updatedAt: sql`now()` })
      .where(eq(chats.id, chatId));

    return result;
  });

  if (isQueued) app.bus.deliver(CHAT_QUEUED, chatId);
  app.bus.publish(CHAT_EVENT, chatId);

  return result;
}

/** Any change of status releases the lease, so that any server can take the next run. */
export function setStatus({ chat, events }: ChatChange, status: ChatRow["status"]): void {
  chat.status = status;
  chat.serverId = null;
  events.push({ type: "status", status });
}

/** This server starts the run itself. The job is a fallback, delayed by a second so as not to race it. */
export async function queueRun(app: Pick<Platform, "jobs">, change: ChatChange): Promise<void> {
  setStatus(change, "running");
  await app.jobs.send(change.tx, CHAT_RUN, { chatId: change.chat.id }, { startAfter: 1 });
}

/** Sets the message that deltas belong to. Clients are told to discard an earlier, unstored draft. */
export function setDraft({ chat, events }: ChatChange, messageId: string | null): void {
  if (chat.draftId && chat.draftId !== messageId)
    events.push({ type: "discard", messageId: chat.draftId });

  chat.draftId = messageId;
}

/** Emits the event for a changed title or model. */
export function announceChat({ chat, events }: ChatChange): ChatSummary {
  const summary = toChatSummary(chat);
  events.push({ type: "chat", chat: summary });

  return summary;
}

/** A time-ordered id, by which the list of chats is sorted and paged. */
export function newRecency(): string {
  return newId("at");
}

interface NewMessage extends Omit<typeof messages.$inferInsert, "id" | "chatId" | "position"> {
  id?: string;
  queued?: boolean;
}

export async function addMessage(
  change: ChatChange,
  { id = newId("msg"), queued, ...message }: NewMessage,
): Promise<MessageView> {
  const position = queued ? null : nextPosition(change);
  const [row] = await change.tx
    .insert(messages)
    .values({ id, chatId: change.chat.id, position, ...message })
    .returning();

  if (row.usage) change.chat.usage = addUsage(change.chat.usage, row.usage);

  if (row.role === "assistant") {
    setDraft(change, id);
    change.chat.draftId = null;
  }

  return announce(change, row);
}

/** Appends a queued message to the conversation. */
export async function dequeueMessage(change: ChatChange, id: string): Promise<void> {
  const position = nextPosition(change);
  const [row] = await change.tx
    .update(messages)
    .set({ position })
    .where(eq(messages.id, id))
    .returning();

  announce(change, row);
}

export function toChatSummary(chat: ChatRow): ChatSummary {
  return {
    ...pick(
      chat,
      "id",
      "sceneId",
      "model",
      "status",
      "usage",
      "createdBy",
      "createdAt",
      "updatedAt",
    ),
    ...withoutNulls(pick(chat, "title", "accountId")),
  };
}

export function toMessageView({ parts, position, ...row }: MessageRow): MessageView {
  return {
    ...withoutNulls(pick(row, "id", "role", "model", "usage", "createdAt")),
    text: parts.map((part) => (part.type === "text" ? part.text : "")).join(""),
    parts: parts.map((part) => ("vendorData" in part ? { ...part, vendorData: undefined } : part)),
    queued: position === null,
  };
}

function announce({ events }: ChatChange, row: MessageRow): MessageView {
  const message = toMessageView(row);
  events.push({ type: "message", message });

  return message;
}

function nextPosition({ chat }: ChatChange): SQL {
  return sql`(select coalesce(max(position), 0) + 1 from ${messages} where chat_id = ${chat.id})`;
}

function addUsage(a: TokenUsage, b: TokenUsage): TokenUsage {
  return {
    inputTokens: a.inputTokens + b.inputTokens,
    outputTokens: a.outputTokens + b.outputTokens,
    cacheReadTokens: a.cacheReadTokens + b.cacheReadTokens,
    cacheWriteTokens: a.cacheWriteTokens + b.cacheWriteTokens,
    reasoningTokens: a.reasoningTokens + b.reasoningTokens,
  };
}
