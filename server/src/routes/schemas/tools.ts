import { z } from "@hono/zod-openapi";
import { QUESTION_KINDS } from "../../lib/scope/question";
import {
  CALL_STATUSES,
  POLICY_DECISIONS,
  RULE_DECISIONS,
  TOOL_CHANGES,
} from "../../platform/db/schema/calls";
import { ErrorBody, JsonObject } from "./common";

export const Decision = z.enum(POLICY_DECISIONS).openapi("Decision");

export const RuleDecision = z.enum(RULE_DECISIONS).openapi("RuleDecision");

export const CallStatus = z.enum(CALL_STATUSES).openapi("CallStatus");

export const Tool = z
  .object({
    name: z.string(),
    title: z.string().optional(),
    description: z.string(),
    inputSchema: JsonObject,
    readOnly: z.boolean(),
    requiresApproval: z.boolean(),
  })
  .openapi("Tool");

const SceneTool = Tool.extend({ provider: z.string(), policy: Decision }).openapi("SceneTool");

const OpenAiTool = z
  .object({
    type: z.literal("function"),
    function: z.object({ name: z.string(), description: z.string(), parameters: JsonObject }),
  })
  .openapi("OpenAiTool");

const AnthropicTool = z
  .object({ name: z.string(), description: z.string(), input_schema: JsonObject })
  .openapi("AnthropicTool");

export const ToolList = z
  .object({
    items: z.array(z.union([SceneTool, OpenAiTool, AnthropicTool])),
    context: z.string(),
    failures: z.array(
      z.object({
        provider: z.string(),
        accountId: z.string().optional(),
        accountName: z.string().optional(),
        tool: z.string().optional(),
        error: ErrorBody,
      }),
    ),
  })
  .openapi("ToolList");

const resourceHead = { uri: z.string(), mimeType: z.string().optional() };

const TextResource = z.object({ ...resourceHead, text: z.string() }).openapi("TextResource");

const BlobResource = z.object({ ...resourceHead, blob: z.string() }).openapi("BlobResource");

export const ToolResult = z
  .object({
    content: z.array(
      z.discriminatedUnion("type", [
        z.object({ type: z.literal("text"), text: z.string() }),
        z.object({ type: z.literal("image"), data: z.string(), mimeType: z.string() }),
        z.object({ type: z.literal("audio"), data: z.string(), mimeType: z.string() }),
        z.object({
          type: z.literal("resource"),
          resource: z.union([TextResource, BlobResource]),
        }),
      ]),
    ),
    isError: z.boolean().optional(),
  })
  .openapi("ToolResult");

const Question = z
  .object({
    id: z.string(),
    kind: z.enum(QUESTION_KINDS),
    message: z.string(),
    options: z.array(z.object({ value: z.string(), label: z.string() })).optional(),
    links: z
      .array(z.object({ label: z.string(), url: z.string(), copy: z.string().optional() }))
      .optional(),
    hasScreen: z.boolean().optional(),
  })
  .openapi("Question");

export const Call = z
  .object({
    id: z.string(),
    sceneId: z.string(),
    provider: z.string(),
    tool: z.string(),
    readOnly: z.boolean(),
    status: CallStatus,
    caller: z.object({ kind: z.enum(["person", "agent", "chat"]), id: z.string() }),
    accountId: z.string().optional(),
    accountName: z.string().optional(),
    input: z.unknown(),
    assets: z.array(z.object({ id: z.string(), type: z.string(), name: z.string() })),
    result: ToolResult.optional(),
    error: ErrorBody.optional(),
    question: Question.optional(),
    hasScreenshot: z.boolean().optional(),
    toolChange: z.enum(TOOL_CHANGES).optional(),
    expiresAt: z.date().optional(),
    toolCallId: z.string().optional(),
    decidedBy: z.string().optional(),
    createdAt: z.date(),
    finishedAt: z.date().optional(),
    durationMs: z.int().optional(),
  })
  .openapi("Call");

export const OutputPage = z
  .object({ text: z.string(), length: z.int(), nextOffset: z.int().optional() })
  .openapi("OutputPage");

const ToolWording = z
  .object({ description: z.string(), inputSchema: JsonObject })
  .openapi("ToolWording");

const ToolChange = z
  .object({ tool: z.string(), allowed: ToolWording, current: ToolWording })
  .openapi("ToolChange");

export const PolicyRule = z
  .object({ provider: z.string().optional(), tool: z.string().optional(), decision: RuleDecision })
  .openapi("PolicyRule");

export const Policy = z
  .object({
    items: z.array(PolicyRule),
    pinnedOnly: z.array(z.string()),
    withdrawn: z.array(ToolChange).optional(),
  })
  .openapi("Policy");

const ToolVersion = Tool.omit({ name: true })
  .extend({ destructive: z.boolean().optional() })
  .openapi("ToolVersion");

const ChangedTool = z
  .object({
    id: z.string(),
    tool: z.string(),
    accountId: z.string(),
    accountName: z.string(),
    before: ToolVersion,
    after: ToolVersion,
  })
  .openapi("ChangedTool");

export const ChangedToolList = z.object({ items: z.array(ChangedTool) }).openapi("ChangedToolList");

const figures = {
  count: z.int(),
  failed: z.int(),
  medianMs: z.int().optional(),
  p95Ms: z.int().optional(),
};

export const CallStats = z
  .object({
    bucketSeconds: z.int(),
    buckets: z.array(z.object({ start: z.date(), ...figures })),
    total: z.object(figures),
    partial: z.boolean(),
  })
  .openapi("CallStats");
