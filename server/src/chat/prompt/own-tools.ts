import type { MCPToolResult } from "../../job-provider";
import { storable } from "../../lib/text/text";
import type { ToolCallPart } from "../../platform/db/schema/chats";
import type { ChatContext } from "../context";
import type { RunState } from "../run/lease";
import { READ_TOOL } from "./read-tool";
import { SEARCH_TOOL } from "./search-tool";

/** Answers a call to one of Patchbay's own tools. Returns undefined for a provider's tool. */
export async function answerOwnTool(
  app: ChatContext,
  state: RunState,
  { name, input }: ToolCallPart,
): Promise<MCPToolResult | undefined> {
  const tool = [SEARCH_TOOL, READ_TOOL].find(({ definition }) => definition.name === name);
  if (!tool) return undefined;

  // An offset that the model chose may split a surrogate pair.
  return { content: [{ type: "text", text: storable(await tool.answer(app, state, input)) }] };
}
