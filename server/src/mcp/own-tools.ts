/** The tools that every MCP client gets beside the scene's. */

import { z } from "zod";
import type { BrowseRequest } from "../assets/browse/page";
import { READ_TOOL_NAME } from "../calls/results/cap";
import { markedPage, READ_ON } from "../calls/results/output";
import type { JsonObject } from "../lib/json";
import { storable } from "../lib/text/text";
import { defineOwnTool, type OwnTool } from "../tools/own-tool";
import { browse } from "../tools/policy/asset-access";
import { type ToolAnswer, waitForCall } from "./call";
import type { Exchange, McpContext, McpRequest } from "./context";
import { callResult, GET_CALL_NAME, jsonResult, textResult } from "./results";

export type McpTool = OwnTool<McpContext, Exchange, ToolAnswer>;

export const BROWSE_NAME = "patchbay_browse";

/** Text that is safe to use in a database query. */
const Text = z.string().max(4_000).transform(storable);

const BROWSE: McpTool = defineOwnTool({
  name: BROWSE_NAME,
  description:
    "Lists the things in a connected service, such as its repositories or folders, with the ids that tools take. The server's instructions name the providers and their types.",
  input: z.strictObject({
    provider: Text,
    type: Text.describe("An asset type of that provider."),
    parentId: Text.optional().describe("The id of the item to look inside."),
    search: Text.optional(),
    accountId: Text.optional(),
    cursor: Text.optional().describe("The nextCursor of an earlier answer."),
    offset: z.int().min(0).optional().describe("Where to read on in an answer that was cut."),
  }),

  async run(app, exchange, { provider, offset = 0, ...request }) {
    const page = await browsePage(app, exchange, provider, request);
    const whole = JSON.stringify(page);
    const text = markedPage(whole, offset, app.config.limits.resultChars);

    return text === whole ? jsonResult(page) : textResult(storable(text));
  },
});

const GET_CALL: McpTool = defineOwnTool({
  name: GET_CALL_NAME,
  description:
    "Waits a while for a call that needed a person, and gives its outcome. It never runs the call again.",
  input: z.strictObject({ callId: Text }),
  async run(app, exchange, { callId }) {
    const { question } = await app.calls.getCall(exchange.agent, callId);

    return callResult(app, await waitForCall(app, exchange, callId, question?.id));
  },
});

const READ_RESULT: McpTool = defineOwnTool({
  name: READ_TOOL_NAME,
  ...READ_ON,

  async run(app, { agent }, { callId, path, offset = 0 }) {
    const { call } = await app.calls.openCall(agent, storable(callId));
    const whole = await app.calls.loadOutput(call, path);

    return textResult(storable(markedPage(whole, offset, app.config.limits.resultChars)));
  },
});

export const OWN_TOOLS: McpTool[] = [BROWSE, GET_CALL, READ_RESULT];

/** A page of browse results, without the display data that only a picker needs. */
export async function browsePage(
  app: McpContext,
  { agent, scene }: McpRequest,
  provider: string,
  request: Omit<BrowseRequest, "extra">,
): Promise<JsonObject & { items: { id: string; name: string }[] }> {
  const { items, nextCursor, message, error } = await browse(app, agent, provider, {
    sceneId: scene.id,
    ...request,
    extra: {},
  });

  return { items: items.map(({ display, ...item }) => item), nextCursor, message, error };
}
