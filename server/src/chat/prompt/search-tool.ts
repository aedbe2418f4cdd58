import { z } from "zod";
import { textOf } from "../../calls/results/cap";
import { markedPage } from "../../calls/results/output";
import { notFound } from "../../lib/errors";
import { parseJson } from "../../lib/json";
import { shorten } from "../../lib/text/text";
import type { Limits } from "../../platform/config";
import type { ToolResultPart } from "../../platform/db/schema/chats";
import { defineOwnTool, type OwnTool } from "../../tools/own-tool";
import { SearchArguments } from "../../tools/search/arguments";
import { SEARCH_TOOL_NAME, searchTools } from "../../tools/search/search";
import { usableTools } from "../../tools/toolset/tool-list";
import type { SceneTool, Toolset } from "../../tools/toolset/toolset";
import type { ChatContext } from "../context";
import type { RunState } from "../run/lease";
import { READ_TOOL } from "./read-tool";
import {
  abridge,
  sizeOf,
  type ToolBudget,
  type ToolDefinition,
  takeFitting,
  toDefinition,
} from "./tool-definition";

const PAGE_TOOLS = 10;

/** A name costs little, and lets a model pick a tool that just missed the page. */
const FURTHER_NAMES = 20;

const ABRIDGED = `[Abridged (PATCHBAY_MAX_TOOL_DEFINITION_CHARS). ${SEARCH_TOOL_NAME} with definitionOf gives all of it.]`;

/** The stored answer is the only record of what was loaded. */
const Answer = z.object({ loaded: z.array(z.string()) });

export const SEARCH_TOOL: OwnTool<ChatContext, RunState> = defineOwnTool({
  name: SEARCH_TOOL_NAME,
  description:
    "Finds tools of the connected services, and loads the best matches so that you can call them in your next step. Search for one task at a time. Tools that go unused are unloaded when room is needed: load them again by name.",
  input: SearchArguments.extend({
    definitionOf: z
      .string()
      .optional()
      .describe("In place of a search: the name of an abridged tool, to read all its definition."),
  }),

  async run(app, { scene }, { definitionOf, offset = 0, ...query }) {
    const toolset = await app.toolsets.get(scene);
    const { limits } = app.config;

    return definitionOf
      ? markedPage(wholeDefinition(toolset, definitionOf), offset, limits.resultChars)
      : describePage(searchTools(toolset, query), offset, loadingBudget(limits));
  },
});

/** Under a very low limit, the read tool is dropped so that one tool can still be loaded. */
export function ownToolDefinitions({ modelTools }: Limits): ToolDefinition[] {
  return modelTools > 2 ? [SEARCH_TOOL.definition, READ_TOOL.definition] : [SEARCH_TOOL.definition];
}

export function loadingBudget(limits: Limits): ToolBudget {
  const own = ownToolDefinitions(limits);

  return {
    count: limits.modelTools - own.length,
    chars: own.reduce((left, definition) => left - sizeOf(definition), limits.toolDefinitionChars),
  };
}

/** A loaded tool takes at most half of the budget, so that any two can be used together. */
export function loadedDefinition(tool: SceneTool, budget: ToolBudget): ToolDefinition {
  return abridge(toDefinition(tool), budget.chars / 2, ABRIDGED);
}

/** The names that this result loaded, best first. */
export function namesLoadedBy({ name, result }: ToolResultPart): string[] {
  if (name !== SEARCH_TOOL_NAME) return [];

  return Answer.safeParse(parseJson(textOf(result))).data?.loaded ?? [];
}

function describePage(matches: SceneTool[], offset: number, budget: ToolBudget): string {
  // Half of the budget is left for the tools already in use.
  const pageBudget = {
    count: Math.min(PAGE_TOOLS, Math.ceil(budget.count / 2)),
    chars: budget.chars / 2,
  };
  const fitting = takeFitting(matches.slice(offset), pageBudget, (tool) =>
    loadedDefinition(tool, budget),
  );

  const names = matches.map(({ declaration }) => declaration.name);
  const end = offset + Math.max(1, fitting.length);

  return JSON.stringify({
    loaded: names.slice(offset, end),
    total: names.length,
    ...(end < names.length && { nextOffset: end, next: names.slice(end, end + FURTHER_NAMES) }),
    ...(names.length === 0 && {
      suggestion: "Try other words, or give a provider and no query to list its tools.",
    }),
  });
}

function wholeDefinition(toolset: Toolset, name: string): string {
  const tool = usableTools(toolset).find(({ declaration }) => declaration.name === name);
  if (!tool) throw notFound("tool", shorten(name, 100), "Search for it with a query.");

  return JSON.stringify(toDefinition(tool));
}
