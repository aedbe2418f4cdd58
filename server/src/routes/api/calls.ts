import { z } from "@hono/zod-openapi";
import { PERIODS } from "../../calls/log/filter";
import { type Route, route } from "../route";
import { Id, listOf, PageQuery, storableText } from "../schemas/common";
import { Call, CallStats, CallStatus, OutputPage } from "../schemas/tools";

const CallFilter = z.object({
  status: CallStatus.optional(),
  provider: Id.optional(),
  tool: Id.optional(),
  accountId: Id.optional(),
  callerKind: z.enum(["person", "agent", "chat"]).optional(),
  callerId: Id.optional(),
  period: z.enum(PERIODS).optional(),
});

export const callRoutes: Route[] = [
  route({
    name: "listCalls",
    method: "get",
    path: "/api/scenes/:id/calls",
    summary: "List a scene's calls, newest first",
    query: PageQuery.extend(CallFilter.shape),
    response: listOf(Call),
    handle: ({ app, caller, params, query }) => app.calls.listCalls(caller, params.id, query),
  }),

  route({
    name: "getCallStats",
    method: "get",
    path: "/api/scenes/:id/call-stats",
    summary: "Count a scene's calls, their failures and their time, over a period",
    query: CallFilter.extend({ period: z.enum(PERIODS).default("day") }),
    response: CallStats,
    handle: ({ app, caller, params, query }) => app.calls.getCallStats(caller, params.id, query),
  }),

  route({
    name: "getCall",
    method: "get",
    path: "/api/calls/:id",
    summary: "Get a call",
    response: Call,
    handle: ({ app, caller, params }) => app.calls.getCall(caller, params.id),
  }),

  route({
    name: "readCallOutput",
    method: "get",
    path: "/api/calls/:id/output",
    summary: "Read more of a truncated result, by page or by JSON path",
    query: z.object({
      offset: z.coerce.number().int().min(0).default(0),
      path: z.string().optional(),
    }),
    response: OutputPage,
    handle: ({ app, caller, params, query }) => app.calls.readOutput(caller, params.id, query),
  }),

  route({
    name: "decideCall",
    method: "post",
    path: "/api/calls/:id/approval",
    summary: "Approve or deny a waiting call",
    body: z.strictObject({
      decision: z.enum(["approve", "deny"]),
      reason: storableText(1_000).optional(),
      always: z.boolean().optional(),
    }),
    response: Call,
    handle: ({ app, caller, params, body }) => app.calls.decideCall(caller, params.id, body),
  }),

  route({
    name: "answerCall",
    method: "post",
    path: "/api/calls/:id/answer",
    summary: "Answer or decline the question that a call asks",
    body: z.strictObject({
      questionId: Id,
      value: z.union([z.string().max(10_000), z.boolean()]).optional(),
      decline: z.boolean().optional(),
    }),
    response: Call,
    handle: ({ app, caller, params, body }) => app.calls.answerCall(caller, params.id, body),
  }),

  route({
    name: "cancelCall",
    method: "post",
    path: "/api/calls/:id/cancel",
    summary: "Cancel a waiting or running call",
    response: Call,
    handle: ({ app, caller, params }) => app.calls.cancelCall(caller, params.id),
  }),
];
