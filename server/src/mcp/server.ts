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
import type { CallRequest, McpContext, McpRequest } from "./context";
import { complete, listResources, RESOURCE_TEMPLATES, readResource } from "./resources";
import { answerTool, listTools } from "./tools";

export interface CallParams {
  name: string;
  arguments?: JsonObject;
}

/** Returns the result of a call that the fast path started before the SDK's server existed. */
export type TakeOver = (request: CallRequest) => Promise<ToolAnswer>;

export const SERVER_INFO = { name: "patchbay", title: "Patchbay", version: manifest.version };

/** A short TTL: connecting an account changes the lists, and clients are not notified. */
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
    runHandler(app, () => listResources(app, mcp, params?.cursor)),
  );
  server.setRequestHandler("resources/templates/list", () => ({
    resourceTemplates: RESOURCE_TEMPLATES,
  }));
  server.setRequestHandler("resources/read", ({ params }) =>
    runHandler(app, () => readResource(app, mcp, params.uri)),
  );
  server.setRequestHandler("completion/complete", ({ params }) =>
    runHandler(app, () => complete(app, mcp, params)),
  );

  return server;
}

export function answerCall(
  app: McpContext,
  mcp: McpRequest,
  params: CallParams,
  request: CallRequest,
): Promise<ToolAnswer> {
  return runHandler(app, async () => {
    using cancellation = watchForCancellation(app, mcp, request);

    return await answerTool(
      app,
      { ...mcp, request, signal: cancellation.signal },
      params.name,
      params.arguments ?? {},
    );
  });
}

/**
 * Tracks the work as in flight, and maps errors to protocol errors. Unexpected ones are only logged
 * in full.
 */
async function runHandler<T>(
  app: Pick<Platform, "log" | "inFlight">,
  work: () => Promise<T>,
): Promise<T> {
  // A streamed response leaves the router, which tracks requests, before its work is done.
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
