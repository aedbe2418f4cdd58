import {
  INTERNAL_ERROR,
  INVALID_PARAMS,
  ProtocolError,
  Server,
} from "@modelcontextprotocol/server";
import manifest from "../../../package.json";
import { openTicket } from "../calls/collect";
import type { ToolsContext } from "../calls/context";
import { errorText, PatchbayError } from "../lib/errors";
import type { JsonObject } from "../lib/json";
import { DatabaseAway, isOutage } from "../platform/db/outage";
import { faultMessage } from "../platform/request-scope";
import type { ToolAnswer } from "./call";
import { announceCancellation, watchForCancellation } from "./cancellation";
import type { CallRequest, Visit } from "./request";
import { complete, listResources, RESOURCE_TEMPLATES, readResource } from "./resources";
import { answerTool, listTools } from "./tools";

export interface CallParams {
  name: string;
  arguments?: JsonObject;
}

/** Gives the answer of a call that began before there was a server for it. */
export type TakeOver = (request: CallRequest) => Promise<ToolAnswer>;

export const SERVER_INFO = { name: "patchbay", title: "Patchbay", version: manifest.version };

/** The list changes when a person connects an account, and nothing tells a client of that. */
const LIST_HINT = { ttlMs: 10_000, cacheScope: "private" } as const;

export function createServer(
  app: ToolsContext,
  visit: Visit,
  { instructions, takeOver }: { instructions?: string; takeOver?: TakeOver },
): Server {
  const server = new Server(SERVER_INFO, {
    capabilities: { tools: {}, resources: {}, completions: {} },
    instructions,
    cacheHints: { "tools/list": LIST_HINT, "resources/list": LIST_HINT },
    requestState: { verify: (state) => void openTicket(app, visit.agent, state) },
  });

  server.setRequestHandler("tools/list", () => ({ tools: listTools(app, visit) }));
  server.setRequestHandler("tools/call", ({ params }, { mcpReq: request }) =>
    takeOver ? takeOver(request) : answerCall(app, visit, params, request),
  );

  server.setNotificationHandler("notifications/cancelled", ({ params }) =>
    announceCancellation(app, visit, params.requestId),
  );

  server.setRequestHandler("resources/list", ({ params }) =>
    guarded(app, () => listResources(app, visit, params?.cursor)),
  );
  server.setRequestHandler("resources/templates/list", () => ({
    resourceTemplates: RESOURCE_TEMPLATES,
  }));
  server.setRequestHandler("resources/read", ({ params }) =>
    guarded(app, () => readResource(app, visit, params.uri)),
  );
  server.setRequestHandler("completion/complete", ({ params }) =>
    guarded(app, () => complete(app, visit, params)),
  );

  return server;
}

export function answerCall(
  app: ToolsContext,
  visit: Visit,
  params: CallParams,
  request: CallRequest,
): Promise<ToolAnswer> {
  return guarded(app, async () => {
    using cancellation = watchForCancellation(app, visit, request);

    return await answerTool(
      app,
      { ...visit, request, signal: cancellation.signal },
      params.name,
      params.arguments ?? {},
    );
  });
}

/** A fault's own words stay in the log. */
async function guarded<T>(app: ToolsContext, work: () => Promise<T>): Promise<T> {
  // An answer that is a stream has left the router before its work is done.
  using _hold = app.holds.take("request");

  try {
    return await work();
  } catch (error) {
    if (error instanceof ProtocolError) throw error;
    if (isOutage(error))
      throw new ProtocolError(INTERNAL_ERROR, errorText(new DatabaseAway().toJSON()));
    if (error instanceof PatchbayError)
      throw new ProtocolError(INVALID_PARAMS, errorText(error.toJSON()));

    app.log.error({ error }, "An MCP request failed");
    throw new ProtocolError(INTERNAL_ERROR, faultMessage());
  }
}
