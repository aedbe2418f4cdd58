import {
  createMcpHandler,
  INVALID_REQUEST,
  isInitializeRequest,
  PARSE_ERROR,
} from "@modelcontextprotocol/server";
import type { Context } from "hono";
import { ERROR_STATUS, PatchbayError } from "../lib/errors";
import { isObject } from "../lib/json";
import { readJsonBody, wasSlowSince } from "../platform/request-body";
import { authenticateMcp } from "./authenticate";
import type { McpContext, McpRequest } from "./context";
import { answerPlainCall, createEraCache, type EraCache, readPlainCall } from "./plain-call";
import { createServer } from "./server";
import { instructionsFor } from "./tools";

/** Serves the legacy and the modern protocol. It is stateless, so any server can take any request. */
export function mcpEndpoint(app: McpContext): (c: Context) => Promise<Response> {
  const eras = createEraCache();

  return (c) => serve(app, eras, c);
}

async function serve(app: McpContext, eras: EraCache, c: Context): Promise<Response> {
  let { agent, scene } = await authenticateMcp(app, c);
  const authenticatedAt = Date.now();
  const sessionId = c.req.header("mcp-session-id");

  let parsedBody: unknown;

  try {
    if (c.req.method === "POST") parsedBody = await readJsonBody(c.req.raw, app.config.limits);
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError)) throw thrown;

    app.metrics?.failed(thrown);

    return badBodyResponse(c, thrown);
  }

  if (wasSlowSince(authenticatedAt)) ({ agent, scene } = await authenticateMcp(app, c));

  // Outside the SDK's handler, which would turn a database outage into a 500.
  const toolset = await app.toolsets.get(scene);
  const requestIn = (era: McpRequest["era"]): McpRequest => ({
    agent,
    scene,
    era,
    sessionId,
    toolset,
  });

  const plain = readPlainCall(eras, c.req.raw, parsedBody);
  const started = plain && (await answerPlainCall(app, requestIn(plain.era), plain, c.req.raw));
  if (started && "reply" in started) return c.json(started.reply);

  // Only a handshake reads the instructions, and building them visits every tool.
  const needsInstructions = !isObject(parsedBody) || parsedBody.method !== "tools/call";

  const handler = createMcpHandler(({ era }) =>
    createServer(app, requestIn(era), {
      instructions: needsInstructions ? instructionsFor(app, requestIn(era)) : undefined,
      takeOver: started?.takeOver,
    }),
  );

  const response = await handler.fetch(c.req.raw, { parsedBody });
  response.headers.set("X-Accel-Buffering", "no");
  if (needsInstructions && isInitializeRequest(parsedBody))
    response.headers.set("Mcp-Session-Id", crypto.randomUUID());

  return response;
}

function badBodyResponse(c: Context, { code, message }: PatchbayError): Response {
  if (code === "too_large") c.header("Connection", "close");

  const error = { code: code === "too_large" ? INVALID_REQUEST : PARSE_ERROR, message };

  return c.json({ jsonrpc: "2.0", id: null, error }, ERROR_STATUS[code]);
}
