import { z } from "@hono/zod-openapi";
import { CHAT_STATUSES } from "../../platform/db/schema/chats";
import { ErrorBody } from "./common";
import { Call, ToolResult } from "./tools";

const TokenUsage = z
  .object({
    inputTokens: z.int(),
    outputTokens: z.int(),
    cacheReadTokens: z.int(),
    cacheWriteTokens: z.int(),
    reasoningTokens: z.int(),
  })
  .openapi("TokenUsage");

const MessagePart = z
  .discriminatedUnion("type", [
    z.object({ type: z.literal("text"), text: z.string() }),
    z.object({ type: z.literal("reasoning"), text: z.string() }),
    z.object({
      type: z.literal("asset"),
      assetId: z.string(),
      assetType: z.string(),
      name: z.string(),
      externalId: z.string(),
      accountId: z.string().optional(),
    }),
    z.object({ type: z.literal("image"), imageId: z.string(), mimeType: z.string() }),
    z.object({
      type: z.literal("tool_call"),
      toolCallId: z.string(),
      name: z.string(),
      input: z.unknown(),
    }),
    z.object({
      type: z.literal("tool_result"),
      toolCallId: z.string(),
      name: z.string(),
      callId: z.string().optional(),
      result: ToolResult,
    }),
    z.object({ type: z.literal("error"), error: ErrorBody }),
  ])
  .openapi("MessagePart");

export const Message = z
  .object({
    id: z.string(),
    role: z.enum(["user", "assistant", "tool"]),
    text: z.string(),
    parts: z.array(MessagePart),
    queued: z.boolean(),
    model: z.string().optional(),
    usage: TokenUsage.optional(),
    createdAt: z.date(),
  })
  .openapi("Message");

const summary = {
  id: z.string(),
  sceneId: z.string(),
  title: z.string().optional(),
  model: z.string(),
  accountId: z.string().optional(),
  status: z.enum(CHAT_STATUSES),
  usage: TokenUsage,
  createdBy: z.string(),
  createdAt: z.date(),
  updatedAt: z.date(),
};

export const ChatSummary = z.object(summary).openapi("ChatSummary");

export const Chat = z
  .object({
    ...summary,
    lastEventId: z.int(),
    turnEventId: z.int(),
    messages: z.array(Message),
    waitingCalls: z.array(Call),
    nextCursor: z.string().optional(),
  })
  .openapi("Chat");

export const ChatImage = z
  .object({ id: z.string(), mimeType: z.string(), bytes: z.int() })
  .openapi("ChatImage");
