import { z } from "@hono/zod-openapi";
import type { Context } from "hono";
import type { CallView } from "../../calls/log/read";
import { acceptChangedTools, listChangedTools } from "../../tools/changes/review";
import { getPolicy, setPinnedOnly, setRule } from "../../tools/policy/rules";
import { listTools } from "../../tools/toolset/tool-list";
import { type Route, route } from "../route";
import { Id, IdempotencyHeader } from "../schemas/common";
import { Call, ChangedToolList, Policy, RuleDecision, ToolList } from "../schemas/tools";

/** Responds with 202 if the call has not finished. */
export async function withCallStatus(c: Context, calling: Promise<CallView>): Promise<CallView> {
  const call = await calling;
  if (!call.finishedAt) c.status(202);

  return call;
}

export const toolRoutes: Route[] = [
  route({
    name: "listTools",
    method: "get",
    path: "/api/scenes/:id/tools",
    summary: "List a scene's tools, with the context for a model",
    query: z.object({ format: z.enum(["plain", "openai", "anthropic"]).default("plain") }),
    response: ToolList,
    handle: ({ app, caller, params, query }) => listTools(app, caller, params.id, query.format),
  }),

  route({
    name: "callTool",
    method: "post",
    path: "/api/scenes/:id/tools/:name",
    summary: "Call a tool",
    body: z.strictObject({ input: z.unknown().optional() }),
    response: Call,
    headers: IdempotencyHeader,
    statuses: [200, 202],
    handle: ({ app, caller, params, headers, body, c }) =>
      withCallStatus(
        c,
        app.calls.callTool({
          caller,
          sceneId: params.id,
          name: params.name,
          input: body.input,
          idempotencyKey: headers["idempotency-key"],
        }),
      ),
  }),

  route({
    name: "listChangedTools",
    method: "get",
    path: "/api/scenes/:id/changed-tools",
    summary: "List the tools that their services have changed, before and after",
    response: ChangedToolList,
    handle: ({ app, caller, params }) => listChangedTools(app, caller, params.id),
  }),

  route({
    name: "acceptChangedTools",
    method: "post",
    path: "/api/scenes/:id/changed-tools/accept",
    summary: "Accept changes to tools, for the whole organisation",
    body: z.strictObject({ ids: z.array(Id) }),
    response: ChangedToolList,
    handle: ({ app, caller, params, body }) => acceptChangedTools(app, caller, params.id, body.ids),
  }),

  route({
    name: "getPolicy",
    method: "get",
    path: "/api/scenes/:id/policy",
    summary: "List a scene's policy rules",
    response: Policy,
    handle: ({ app, caller, params }) => getPolicy(app, caller, params.id),
  }),

  route({
    name: "setPolicyRule",
    method: "put",
    path: "/api/scenes/:id/policy",
    summary: "Set or remove one policy rule",
    body: z.strictObject({
      provider: Id.optional(),
      tool: Id.optional(),
      decision: z.enum(RuleDecision.options).nullable(),
    }),
    response: Policy,
    handle: ({ app, caller, params, body }) => setRule(app, caller, params.id, body),
  }),

  route({
    name: "setPinnedOnly",
    method: "put",
    path: "/api/scenes/:id/pinned-only/:provider",
    summary: "Restrict an AI to a provider's pinned assets, or lift the restriction",
    body: z.strictObject({ enabled: z.boolean() }),
    response: Policy,
    handle: ({ app, caller, params, body }) =>
      setPinnedOnly(app, caller, params.id, params.provider, body.enabled),
  }),
];
