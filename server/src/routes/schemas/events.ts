import { z } from "@hono/zod-openapi";
import { CHAT_STATUSES } from "../../platform/db/schema/chats";
import { Health } from "./assets";
import { ChatSummary, Message } from "./chats";
import { JsonObject } from "./common";
import { Call, CallStatus } from "./tools";

export const SceneEvent = z
  .discriminatedUnion("type", [
    z.object({ type: z.literal("sync") }),
    z.object({
      type: z.literal("asset"),
      change: z.enum(["added", "updated", "removed"]),
      assetId: z.string(),
      assetType: z.string(),
    }),
    z.object({
      type: z.literal("health"),
      assetId: z.string(),
      assetType: z.string(),
      health: Health,
    }),
    z.object({ type: z.literal("call"), callId: z.string(), tool: z.string(), status: CallStatus }),
  ])
  .openapi("SceneEvent");

export const ChatEvent = z
  .discriminatedUnion("type", [
    z.object({ type: z.literal("status"), status: z.enum(CHAT_STATUSES) }),
    z.object({ type: z.literal("message"), message: Message }),
    z.object({
      type: z.literal("delta"),
      messageId: z.string(),
      kind: z.enum(["text", "reasoning"]),
      text: z.string(),
    }),
    z.object({ type: z.literal("call"), toolCallId: z.string(), call: Call }),
    z.object({ type: z.literal("progress"), toolCallId: z.string(), text: z.string() }),
    z.object({ type: z.literal("notice"), text: z.string() }),
    z.object({ type: z.literal("discard"), messageId: z.string() }),
    z.object({ type: z.literal("chat"), chat: ChatSummary }),
  ])
  .openapi("ChatEvent");

export const DeviceEvent = z
  .discriminatedUnion("type", [
    z.object({ type: z.literal("ready"), deviceId: z.string() }),
    z.object({
      type: z.literal("call"),
      callId: z.string(),
      tool: z.string(),
      input: JsonObject,
      expiresAt: z.date(),
    }),
  ])
  .openapi("DeviceEvent");
