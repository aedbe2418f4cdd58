import {
  INTERNAL_ERROR,
  INVALID_PARAMS,
  ProtocolError,
  Server,
} from "@modelcontextprotocol/server";
import manifest from "../../../package.json";
import { errorText, PatchbayError } from "../lib/errors";
import type { JsonObject } from "../lib/json";
import { DatabaseUnavailable, isOutage } from "../platform/db/outage";
import type { Platform } from "../platform/platform";
import { internalErrorMessage } from "../platform/request-scope";
import type { ToolAnswer } from "./call";
import { announceCancellation, watchForCancellation } from "./cancellation";
import type { McpContext } from "./context";
import type { CallRequest, McpRequest } from "./request";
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
  app: McpContext,
  mcp: McpRequest,
  { instructions, takeOver }: { instructions?: string; takeOver?: TakeOver },
): Server {
  const server = new Server(SERVER_INFO, {
    capabilities: { tools: {}, resources: {}, completions: {} },
    instructions,
    cacheHints: { "tools/list": LIST_HINT, "resources/list": LIST_HINT },
    requestState: { verify: (state) => void app.calls.openTicket(mcp.agent, state) },
  });

  server.setRequestHandler("tools/list", () => ({ tools: listTools(app, mcp) }));
  server.setRequestHandler("tools/call", ({ params }, { mcpReq: request }) =>
    takeOver ? takeOver(request) : answerCall(app, mcp, params, request),
  );

  server.setNotificationHandler("notifications/cancelled", ({ params }) =>
    announceCancellation(app, mcp, params.requestId),
  );

  server.setRequestHandler("resources/list", ({ params }) =>
    guarded(app, () => listResources(app, mcp, params?.cursor)),
  );
  server.setRequestHandler("resources/templates/list", () => ({
    resourceTemplates: RESOURCE_TEMPLATES,
  }));
  server.setRequestHandler("resources/read", ({ params }) =>
    guarded(app, () => readResource(app, mcp, params.uri)),
  );
  server.setRequestHandler("completion/complete", ({ params }) =>
    guarded(app, () => complete(app, mcp, params)),
  );

  return server;
}

export function answerCall(
  app: McpContext,
  mcp: McpRequest,
  params: CallParams,
  request: CallRequest,
): Promise<ToolAnswer> {
  return guarded(app, async () => {
    using cancellation = watchForCancellation(app, mcp, request);

    return await answerTool(
      app,
      { ...mcp, request, signal: cancellation.signal },
      params.name,
      params.arguments ?? {},
    );
  });
}

/** A fault's own words stay in the log. */
async function guarded<T>(
  app: Pick<Platform, "log" | "inFlight">,
  work: () => Promise<T>,
): Promise<T> {
  // An answer that is a stream has left the router before its work is done.
  using _inFlight = app.inFlight.track("request");

  try {
    return await work();
  } catch (error) {
    if (error instanceof ProtocolError) throw error;
    if (isOutage(error))
      throw new ProtocolError(INTERNAL_ERROR, errorText(new DatabaseUnavailable().toJSON()));
    if (error instanceof PatchbayError)
      throw new ProtocolError(INVALID_PARAMS, errorText(error.toJSON()));

    app.log.error({ error }, "An MCP request failed");
    throw new ProtocolError(INTERNAL_ERROR, internalErrorMessage());
  }
}
