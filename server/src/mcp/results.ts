import type { CallToolResult } from "@modelcontextprotocol/server";
import type { CallView } from "../calls/log/read";
import type { MCPToolResult } from "../job-provider";
import { type ErrorBody, errorText } from "../lib/errors";
import { isDeeperThan, isObject, type JsonObject, parseJsonExactly } from "../lib/json";
import type { McpContext } from "./context";

export const GET_CALL_NAME = "patchbay_get_call";

export function textResult(text: string): CallToolResult {
  return { content: [{ type: "text", text }] };
}

export function jsonResult(value: JsonObject): CallToolResult {
  return { ...textResult(JSON.stringify(value)), structuredContent: value };
}

export function errorResult(error: ErrorBody): CallToolResult {
  return { ...textResult(errorText(error)), structuredContent: { error }, isError: true };
}

export function callResult(
  app: Pick<McpContext, "config" | "calls">,
  call: CallView,
): CallToolResult {
  const { id, status, result, error } = call;
  const _meta = { "patchbay/callId": id, "patchbay/status": status };
  if (!result) return { ...pendingResult(app, call), _meta };

  return {
    ...result,
    structuredContent: error ? { error } : objectIn(result, app.config.limits.jsonDepth),
    _meta,
  };
}

/** The message shown beside the link. */
export function describeWait({ tool, status, accountName }: CallView): string {
  const what = accountName ? `${tool}, in the account ${accountName},` : tool;

  return status === "awaiting_approval"
    ? `${what} needs a person's approval.`
    : `${what} has a question for a person.`;
}

/** Marked as an error, so that no client mistakes it for the tool's success. */
function pendingResult(app: Pick<McpContext, "calls">, call: CallView): CallToolResult {
  const { id: callId, status } = call;
  const url = app.calls.pageOfCall(callId);

  const state =
    status === "running"
      ? `${call.tool} is still running.`
      : `${describeWait(call)} Show them this link: ${url}`;
  const next = `Do not make the call again. ${GET_CALL_NAME} with callId ${callId} waits for its outcome.`;

  return {
    ...textResult(`Not finished yet. ${state}\n${next}`),
    structuredContent: { status, callId, url },
    isError: true,
  };
}

function objectIn({ content }: MCPToolResult, maxDepth: number): JsonObject | undefined {
  const [part] = content;
  if (content.length !== 1 || part.type !== "text" || !part.text.startsWith("{")) return undefined;

  try {
    const value = parseJsonExactly(part.text);

    return isObject(value) && !isDeeperThan(value, maxDepth) ? value : undefined;
  } catch {
    // Text that only begins like JSON, or JSON that was cut.
    return undefined;
  }
}
