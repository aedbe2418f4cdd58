import type { LanguageModelV4FunctionTool } from "@ai-sdk/provider";
import type { Limits } from "../../platform/config";
import type { MessageRow } from "../../platform/db/schema/chats";
import { usableTools } from "../../tools/toolset/tool-list";
import type { SceneTool, Toolset } from "../../tools/toolset/toolset";
import { READ_TOOL } from "./read-tool";
import { loadedDefinition, loadingBudget, namesLoadedBy, ownToolDefinitions } from "./search-tool";
import {
  sizeOf,
  type ToolBudget,
  type ToolDefinition,
  takeFitting,
  toDefinition,
} from "./tool-definition";
import { describeProviders } from "./tool-overview";

interface ModelTools {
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

/**
 * The most recently found or called tools, as many as fit. It depends on the history alone, so every
 * server computes the same list. They are sorted by name, not by use, so that calling one does not
 * change the request's prefix and invalidate the vendor's prompt cache.
 */
function loadedTools(
  usable: SceneTool[],
  history: MessageRow[],
  budget: ToolBudget,
): ToolDefinition[] {
  const byName = new Map(usable.map((tool) => [tool.declaration.name, tool]));
  const newestFirst = [...new Set(history.toReversed().flatMap(namesIn))].flatMap(
    (name) => byName.get(name) ?? [],
  );

  return takeFitting(newestFirst, budget, (tool) => loadedDefinition(tool, budget)).sort((a, b) =>
    a.name < b.name ? -1 : 1,
  );
}

/** A call counts too, since the search that led to it may have been trimmed away. */
function namesIn({ parts }: MessageRow): string[] {
  const ranked = parts.flatMap((part) => {
    if (part.type === "tool_call") return [{ name: part.name, rank: 0 }];
    if (part.type !== "tool_result") return [];

    return namesLoadedBy(part).map((name, rank) => ({ name, rank }));
  });

  // Parallel searches may find more than fits, and each should keep its best matches.
  return ranked.sort((a, b) => a.rank - b.rank).map(({ name }) => name);
}
