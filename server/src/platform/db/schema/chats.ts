import type { SharedV4ProviderMetadata } from "@ai-sdk/provider";
import { sql } from "drizzle-orm";
import {
  boolean,
  index,
  integer,
  json,
  pgTable,
  primaryKey,
  text,
  unique,
} from "drizzle-orm/pg-core";
import type { MCPToolResult } from "../../../job-provider";
import type { ErrorBody } from "../../../lib/errors";
import { timestampNow } from "./columns";
import { sceneOwner } from "./identity";

export const CHAT_STATUSES = ["idle", "running", "waiting"] as const;

/** Cached and reasoning tokens are counted within the input and the output. */
export interface TokenUsage {
  inputTokens: number;
  outputTokens: number;
  cacheReadTokens: number;
  cacheWriteTokens: number;
  reasoningTokens: number;
}

const NO_USAGE: TokenUsage = {
  inputTokens: 0,
  outputTokens: 0,
  cacheReadTokens: 0,
  cacheWriteTokens: 0,
  reasoningTokens: 0,
};

/** The positions of the messages whose images, or whole content, the chat's model is not sent. */
export interface Withheld {
  images: number[];
  content: number[];
}

export const NOTHING_WITHHELD: Withheld = { images: [], content: [] };

export const chats = pgTable(
  "chats",
  {
    id: text().primaryKey(),
    sceneId: sceneOwner(),
    createdBy: text().notNull(),
    /** The beginning of the first message, until a person names it. */
    title: text(),
    /** `provider/model`. */
    model: text().notNull(),
    /** The account that pays. Not a reference: the chat outlives it. */
    accountId: text(),
    status: text({ enum: CHAT_STATUSES }).notNull().default("idle"),
    /** The server that runs it. Null while it is queued. */
    serverId: text(),
    /** A person has stopped the turn, and the run has yet to end it. */
    isStopping: boolean().notNull().default(false),
    /** The message whose deltas have been sent, and which is not stored yet. */
    draftId: text(),
    /** Messages before this position are no longer sent to the model. */
    historyFrom: integer().notNull().default(1),
    withheld: json().$type<Withheld>().notNull().default(NOTHING_WITHHELD),
    usage: json().$type<TokenUsage>().notNull().default(NO_USAGE),
    /** A time-ordered id, renewed when a person writes. It orders and pages the list of chats. */
    recency: text().notNull(),
    /** The number of the newest event. */
    lastEvent: integer().notNull().default(0),
    /** The number of the last event before the newest turn. */
    turnEvent: integer().notNull().default(0),
    /** Retention has removed the events up to this number. */
    removedEvent: integer().notNull().default(0),
    createdAt: timestampNow(),
    updatedAt: timestampNow(),
  },
  (table) => [
    index().on(table.sceneId, table.recency),
    index("chats_unfinished").on(table.status).where(sql`${table.status} <> 'idle'`),
  ],
);

export type ChatRow = typeof chats.$inferSelect;

/** What a model's vendor attaches to a part and expects back unchanged, such as a signature. */
interface Replayed {
  vendorData?: SharedV4ProviderMetadata;
}

export interface ToolCallPart extends Replayed {
  type: "tool_call";
  toolCallId: string;
  name: string;
  input: unknown;
  /** Redaction changed the arguments, so the call is answered with an error and not made. */
  isRedacted?: boolean;
}

export interface ToolResultPart {
  type: "tool_result";
  toolCallId: string;
  name: string;
  /** The row in the call log. Absent when the model named a tool that does not exist. */
  callId?: string;
  result: MCPToolResult;
}

export type MessagePart =
  | ({ type: "text"; text: string } & Replayed)
  | ({ type: "reasoning"; text: string } & Replayed)
  | {
      type: "asset";
      assetId: string;
      assetType: string;
      name: string;
      externalId: string;
      accountId?: string;
    }
  | { type: "image"; imageId: string; mimeType: string }
  | ToolCallPart
  | ToolResultPart
  | { type: "error"; error: ErrorBody };

const chatOwner = () =>
  text()
    .notNull()
    .references(() => chats.id, { onDelete: "cascade" });

export const messages = pgTable(
  "messages",
  {
    id: text().primaryKey(),
    chatId: chatOwner(),
    /** Its order in the conversation. Null while it is queued behind the current run. */
    position: integer(),
    role: text({ enum: ["user", "assistant", "tool"] }).notNull(),
    /** The person who wrote a user's message. */
    authorId: text(),
    parts: json().$type<MessagePart[]>().notNull(),
    /** The `provider/model` that wrote an assistant's message. */
    model: text(),
    usage: json().$type<TokenUsage>(),
    idempotencyKey: text(),
    /** Distinguishes a retry from a different message with the same key. */
    requestHash: text(),
    createdAt: timestampNow(),
  },
  (table) => [
    unique("messages_order").on(table.chatId, table.position),
    unique("messages_idempotency").on(table.chatId, table.idempotencyKey),
  ],
);

export type MessageRow = typeof messages.$inferSelect;

/** Images that people attach, already resized to what models accept. */
export const chatImages = pgTable(
  "chat_images",
  {
    id: text().primaryKey(),
    chatId: chatOwner(),
    mimeType: text().notNull(),
    /** In base64, the form in which it goes to a model. */
    data: text().notNull(),
    createdAt: timestampNow(),
  },
  (table) => [index().on(table.chatId)],
);

export const chatEvents = pgTable(
  "chat_events",
  {
    chatId: chatOwner(),
    number: integer().notNull(),
    type: text().notNull(),
    data: json().$type<object>().notNull(),
    createdAt: timestampNow(),
  },
  (table) => [primaryKey({ columns: [table.chatId, table.number] })],
);
