import { z } from "@hono/zod-openapi";
import { callTool } from "../tools/call/call-tool";
import { listRules, setRule } from "../tools/policy-rules";
import { listTools } from "../tools/tool-list";
import { parseRequestPart } from "./request";
import { type Route, route } from "./route";
import { Id, line, listOf } from "./schemas/common";
import { Call, Decision, PolicyRule, ToolList } from "./schemas/tools";

const CallHeaders = z.object({ "idempotency-key": line(255).optional() });

export const toolRoutes: Route[] = [
  route({
    method: "get",
    path: "/api/scenes/:id/tools",
    summary: "List a scene's tools, with the context for a model",
    query: z.object({ format: z.enum(["plain", "openai", "anthropic"]).default("plain") }),
    response: ToolList,
    handle: ({ app, caller, params, query }) => listTools(app, caller, params.id, query.format),
  }),

  route({
    method: "post",
    path: "/api/scenes/:id/tools/:name",
    summary: "Call a tool",
    body: z.strictObject({ input: z.unknown().optional() }),
    response: Call,
    async handle({ app, caller, params, body, c }) {
      const { "idempotency-key": idempotencyKey } = parseRequestPart(CallHeaders, c.req.header());

      const call = await callTool(app, {
        caller,
        sceneId: params.id,
        name: params.name,
        input: body.input,
        idempotencyKey,
      });
      if (!call.finishedAt) c.status(202);

      return call;
    },
  }),

  route({
    method: "get",
    path: "/api/scenes/:id/policy",
    summary: "List a scene's policy rules",
    response: listOf(PolicyRule),
    handle: ({ app, caller, params }) => listRules(app, caller, params.id),
  }),

  route({
    method: "put",
    path: "/api/scenes/:id/policy",
    summary: "Set or remove one policy rule",
    body: z.strictObject({
      provider: Id.optional(),
      tool: Id.optional(),
      decision: Decision.nullable(),
    }),
    response: listOf(PolicyRule),
    handle: ({ app, caller, params, body }) => setRule(app, caller, params.id, body),
  }),
];
