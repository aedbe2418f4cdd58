import { z } from "@hono/zod-openapi";
import { CHAT_STATUSES } from "../../platform/schema/chats";
import { ErrorBody } from "./common";
import { ToolResult } from "./tools";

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
    createdAt: z.date(),
  })
  .openapi("Message");

export const Chat = z
  .object({
    id: z.string(),
    sceneId: z.string(),
    model: z.string(),
    accountId: z.string().optional(),
    status: z.enum(CHAT_STATUSES),
    lastEventId: z.int(),
    messages: z.array(Message),
    createdAt: z.date(),
  })
  .openapi("Chat");
