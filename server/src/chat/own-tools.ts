import type { MCPToolResult } from "../job-provider";
import type { ToolCallPart } from "../platform/schema/chats";
import type { ToolsContext } from "../tools/context";
import type { RunState } from "./run-hold";

/** Answers a call of one of Patchbay's own tools. It gives nothing for a provider's tool. */
export async function answerOwnTool(
  _app: ToolsContext,
  _state: RunState,
  _part: ToolCallPart,
): Promise<MCPToolResult | undefined> {
  return undefined;
}
