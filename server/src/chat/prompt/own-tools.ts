import type { MCPToolResult } from "../../job-provider";
import { storable } from "../../lib/text/text";
import type { ToolCallPart } from "../../platform/db/schema/chats";
import type { ChatContext } from "../context";
import type { RunState } from "../run/lease";
import { READ_TOOL } from "./read-tool";
import { SEARCH_TOOL } from "./search-tool";

/** Answers a call of one of Patchbay's own tools. It gives nothing for a provider's tool. */
export async function answerOwnTool(
  app: ChatContext,
  state: RunState,
  { name, input }: ToolCallPart,
): Promise<MCPToolResult | undefined> {
  const tool = [SEARCH_TOOL, READ_TOOL].find(({ definition }) => definition.name === name);
  if (!tool) return undefined;

  // An offset of the model's own choosing may fall inside a character.
  return { content: [{ type: "text", text: storable(await tool.answer(app, state, input)) }] };
}
