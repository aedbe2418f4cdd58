import type { LanguageModelV4FunctionTool } from "@ai-sdk/provider";
import type { Limits } from "../../platform/config";
import type { MessageRow } from "../../platform/db/schema/chats";
import { usableTools } from "../../tools/toolset/tool-list";
import type { SceneTool, Toolset } from "../../tools/toolset/toolset";
import { loadedTools } from "./loaded-tools";
import { READ_TOOL } from "./read-tool";
import { loadingBudget, ownToolDefinitions } from "./search-tool";
import { sizeOf, type ToolDefinition, takeFitting, toDefinition } from "./tool-definition";
import { describeProviders } from "./tool-overview";

export interface ModelTools {
  tools: LanguageModelV4FunctionTool[];
  /** Added to the system message. */
  instructions?: string;
}

/** The tools that the model is offered at this point of a chat: all of them, or a way to search. */
export function toolsForModel(toolset: Toolset, history: MessageRow[], limits: Limits): ModelTools {
  const usable = usableTools(toolset);
  if (usable.length === 0 && !history.some(({ role }) => role === "tool")) return { tools: [] };

  const all = allIfTheyFit(usable, limits);
  if (all) return { tools: all.map(toFunctionTool) };

  const loaded = loadedTools(usable, history, loadingBudget(limits));

  return {
    tools: [...ownToolDefinitions(limits), ...loaded].map(toFunctionTool),
    instructions: describeProviders(usable),
  };
}

/** The read tool is offered from the start, since adding it later would invalidate the prompt cache. */
function allIfTheyFit(usable: SceneTool[], limits: Limits): ToolDefinition[] | undefined {
  const budget = {
    count: limits.modelTools - 1,
    chars: limits.toolDefinitionChars - sizeOf(READ_TOOL.definition),
  };
  if (usable.length > budget.count) return undefined;

  const fitting = takeFitting(usable, budget, toDefinition);

  return fitting.length === usable.length ? [...fitting, READ_TOOL.definition] : undefined;
}

function toFunctionTool({ inputSchema, ...rest }: ToolDefinition): LanguageModelV4FunctionTool {
  return {
    type: "function",
    ...rest,
    inputSchema: inputSchema as LanguageModelV4FunctionTool["inputSchema"],
  };
}
