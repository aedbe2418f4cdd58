import { sql } from "drizzle-orm";
import {
  boolean,
  index,
  json,
  pgTable,
  primaryKey,
  text,
  unique,
  uniqueIndex,
} from "drizzle-orm/pg-core";
import type { MCPToolResult } from "../../../job-provider";
import type { ErrorBody } from "../../../lib/errors";
import type { JsonSchema } from "../../../lib/schema/json-schema";
import type { Question } from "../../../lib/scope/question";
import { chats } from "./chats";
import { anyJson, timestampNow, timestamptz } from "./columns";
import { sceneOwner } from "./identity";

export const CALL_STATUSES = [
  "awaiting_approval",
  "awaiting_input",
  "running",
  "succeeded",
  "failed",
  "denied",
  "interrupted",
] as const;

/** A tool differs from the version that owners accepted, or only from the one that a rule allowed. */
export const TOOL_CHANGES = ["unaccepted", "allow_withdrawn"] as const;

export type ToolChangeKind = (typeof TOOL_CHANGES)[number];

export interface StoredQuestion extends Omit<Question, "screen" | "until"> {
  id: string;
  hasScreen?: boolean;
}

export const calls = pgTable(
  "calls",
  {
    id: text().primaryKey(),
    sceneId: sceneOwner(),
    callerKind: text({ enum: ["person", "agent", "chat"] }).notNull(),
    callerId: text().notNull(),
    /** The person behind it: the caller, the token's creator, or whoever wrote to the chat. */
    personId: text().notNull(),
    chatId: text().references(() => chats.id, { onDelete: "set null" }),
    /** The model's own id for it, in a chat. */
    toolCallId: text(),
    /** The state that was last reported in the chat's events. */
    toldState: text(),
    provider: text().notNull(),
    tool: text().notNull(),
    readOnly: boolean().notNull(),
    // Not a reference: the log outlives the account.
    accountId: text(),
    accountName: text(),
    /** With secrets redacted. */
    input: anyJson().notNull(),
    /** The pinned assets that the arguments name, as they were then. */
    assets: json().$type<{ id: string; type: string; name: string }[]>().notNull().default([]),
    /** The exact arguments, kept only while the call waits for approval. */
    sealedInput: text(),
    status: text({ enum: CALL_STATUSES }).notNull(),
    /** Set if its tool had changed when it began to wait for approval. */
    toolChange: text({ enum: TOOL_CHANGES }),
    /** What the tool asks, while it is `awaiting_input`. */
    question: json().$type<StoredQuestion>(),
    /** Kept only until the tool has picked it up. */
    sealedAnswer: text(),
    /** When the wait for an approval or an answer ends. */
    expiresAt: timestamptz(),
    /** The only ticket with which its caller may resume it. */
    ticketId: text(),
    /** Tells the server that runs it to abort. */
    isCancelled: boolean().notNull().default(false),
    result: json().$type<MCPToolResult>(),
    error: json().$type<ErrorBody>(),
    hasScreenshot: boolean().notNull().default(false),
    idempotencyKey: text(),
    /** Distinguishes a retry from a different request with the same key. */
    requestHash: text(),
    decidedBy: text(),
    /** The server that runs it. */
    serverId: text(),
    createdAt: timestampNow(),
    startedAt: timestamptz(),
    finishedAt: timestamptz(),
  },
  (table) => [
    index().on(table.sceneId, table.id),
    index().on(table.chatId).where(sql`${table.chatId} is not null`),
    index("calls_open").on(table.status).where(sql`${table.finishedAt} is null`),
    uniqueIndex("calls_idempotency")
      .on(table.sceneId, table.callerId, table.idempotencyKey)
      .where(sql`${table.idempotencyKey} is not null`),
  ],
);

export type CallRow = typeof calls.$inferSelect;

/** The full text of a truncated result. It has its own table, so that the log's rows stay small. */
export const callOutputs = pgTable("call_outputs", {
  callId: text()
    .primaryKey()
    .references(() => calls.id, { onDelete: "cascade" }),
  text: text().notNull(),
});

/** A JPEG of a call's screen. It has the call's id. */
export const callScreenshots = pgTable("call_screenshots", {
  id: text()
    .primaryKey()
    .references(() => calls.id, { onDelete: "cascade" }),
  sealedImage: text().notNull(),
});

/** The providers for which an AI may use only the assets that the scene has pinned. */
export const pinnedOnly = pgTable(
  "pinned_only",
  { sceneId: sceneOwner(), provider: text().notNull() },
  (table) => [primaryKey({ columns: [table.sceneId, table.provider] })],
);

export const POLICY_DECISIONS = ["allow", "ask", "deny"] as const;

/** `ask_writes` allows what is read-only, and asks before the rest. */
export const RULE_DECISIONS = [...POLICY_DECISIONS, "ask_writes"] as const;

/** A tool as it was when a person allowed it. Its text is redacted. */
export interface AllowedTool {
  fingerprints: string[];
  description: string;
  inputSchema: JsonSchema;
}

export const policies = pgTable(
  "policies",
  {
    sceneId: sceneOwner(),
    /** Null, like `tool`, for the rule of the whole scene. */
    provider: text(),
    tool: text(),
    decision: text({ enum: RULE_DECISIONS }).notNull(),
    allowed: json().$type<AllowedTool>(),
  },
  (table) => [
    unique("policies_one_rule").on(table.sceneId, table.provider, table.tool).nullsNotDistinct(),
  ],
);
