/**
 * The fast path. Most requests are one well-formed `tools/call` that finishes quickly. Creating an
 * SDK server, transport and stream costs more than such a call, so it is answered here as plain
 * JSON. Every other request goes to the SDK, as does a call once it needs more than a plain result.
 */

import {
  type CallToolResult,
  classifyInboundRequest,
  isInputRequiredResult,
  isJsonContentType,
  isSpecType,
  type RequestId,
  SERVER_INFO_META_KEY,
  SUPPORTED_PROTOCOL_VERSIONS,
} from "@modelcontextprotocol/server";
import { LRUCache } from "lru-cache";
import { z } from "zod";
import { isObject, type JsonObject } from "../lib/json";
import type { ToolAnswer } from "./call";
import type { CallRequest, McpContext, McpRequest } from "./context";
import { answerCall, type CallParams, SERVER_INFO, type TakeOver } from "./server";

interface PlainCall {
  id: RequestId;
  era: McpRequest["era"];
  params: CallParams & { _meta?: JsonObject };
}

const MODERN_REVISION = "2026-07-28";

/** After this long a client gets a stream, which the SDK keeps alive. */
const PLAIN_MS = 1_000;

const ERA_CACHE_CHARS = 200_000;

// Not a record, which would copy the arguments and drop one named "__proto__".
const anyObject = z.custom<JsonObject>(isObject);

const Message = z.strictObject({
  jsonrpc: z.literal("2.0"),
  id: z.union([z.string(), z.int()]),
  method: z.literal("tools/call"),
  params: z.strictObject({
    name: z.string().regex(/^[\w-]+$/),
    arguments: anyObject.optional(),
    _meta: anyObject.optional(),
  }),
});

/** Caches the SDK's classification by version header, method header and `_meta`, which a client repeats. */
export type EraCache = LRUCache<string, McpRequest["era"] | "reject">;

export function createEraCache(): EraCache {
  return new LRUCache({ maxSize: ERA_CACHE_CHARS, sizeCalculation: (_era, key) => key.length });
}

/** Returns undefined for any other kind of request, and for one that the SDK might reject. */
export function readPlainCall(
  eras: EraCache,
  { headers }: Request,
  body: unknown,
): PlainCall | undefined {
  const message = Message.safeParse(body).data;
  if (!message || !isJsonContentType(headers.get("content-type"))) return undefined;

  const { id, params } = message;
  const version = headers.get("mcp-protocol-version") ?? undefined;
  const method = headers.get("mcp-method") ?? undefined;
  const accept = headers.get("accept") ?? "";

  const { progressToken = 0, ...envelope } = params._meta ?? {};
  if (typeof progressToken !== "string" && !Number.isSafeInteger(progressToken)) return undefined;

  const key = JSON.stringify([version, method, envelope]);
  let era = eras.get(key);

  if (!era) {
    era = classifyInboundRequest({
      httpMethod: "POST",
      protocolVersionHeader: version,
      mcpMethodHeader: method,
      body,
    }).kind;
    eras.set(key, era);
  }

  if (era === "reject") return undefined;

  const hasRequiredHeaders =
    era === "modern"
      ? version === MODERN_REVISION && method && headers.get("mcp-name") === params.name
      : (version === undefined || SUPPORTED_PROTOCOL_VERSIONS.includes(version)) &&
        accept.includes("application/json") &&
        accept.includes("text/event-stream");

  return hasRequiredHeaders ? { id, era, params } : undefined;
}

/** Returns the response body, or a function with which the SDK takes over the running call. */
export async function answerPlainCall(
  app: McpContext,
  mcp: McpRequest,
  { id, params }: PlainCall,
  { signal }: Request,
): Promise<{ reply: JsonObject } | { takeOver: TakeOver }> {
  const quick = Promise.withResolvers<ToolAnswer | undefined>();
  const streaming = Promise.withResolvers<CallRequest>();
  const needSdk = (): void => quick.resolve(undefined);

  const answering = answerCall(app, mcp, params, {
    id,
    signal,
    _meta: params._meta,
    envelope: params._meta,
    requestState: () => undefined,
    notify(notification) {
      needSdk();

      return streaming.promise.then((request) => request.notify(notification));
    },
  });

  const timer = setTimeout(needSdk, PLAIN_MS);
  answering.then(quick.resolve, needSdk);

  const answer = await quick.promise;
  clearTimeout(timer);

  if (answer && !isInputRequiredResult(answer) && isSpecType.CallToolResult(answer))
    return { reply: { jsonrpc: "2.0", id, result: inEra(mcp.era, answer) } };

  return {
    takeOver(request) {
      streaming.resolve(request);

      return answering;
    },
  };
}

function inEra(era: McpRequest["era"], result: CallToolResult): JsonObject {
  if (era === "legacy") return result;

  return {
    ...result,
    resultType: "complete",
    _meta: { ...result._meta, [SERVER_INFO_META_KEY]: SERVER_INFO },
  };
}
