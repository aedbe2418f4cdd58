import type { LanguageModelV4FunctionTool } from "@ai-sdk/provider";
import type { Limits } from "../platform/config";
import type { MessageRow } from "../platform/schema/chats";
import { modelSchema, usableTools } from "../tools/tool-list";
import type { Toolset } from "../tools/toolset";

export interface ModelTools {
  tools: LanguageModelV4FunctionTool[];
  /** Added to the system message. */
  instructions?: string;
}

/** The tools that the model is offered at this point of a chat. */
export function toolsForModel(
  toolset: Toolset,
  _history: MessageRow[],
  limits: Limits,
): ModelTools {
  return {
    tools: usableTools(toolset)
      .slice(0, limits.modelTools)
      .map((tool) => ({
        type: "function",
        name: tool.declaration.name,
        description: tool.declaration.description,
        inputSchema: modelSchema(tool) as LanguageModelV4FunctionTool["inputSchema"],
      })),
  };
}
