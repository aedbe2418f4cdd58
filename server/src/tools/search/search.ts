import { notFound } from "../../lib/errors";
import { shorten } from "../../lib/text/text";
import { usableTools } from "../toolset/tool-list";
import type { SceneTool, Toolset } from "../toolset/toolset";
import { rankByWords } from "./rank";
import { indexWords, type WordIndex } from "./word-index";

/** The tool with which a model searches, in a chat and over MCP. */
export const SEARCH_TOOL_NAME = "patchbay_search_tools";

export interface ToolQuery {
  /** Words, or exact names. Without it every tool matches, in the toolset's order. */
  query?: string;
  provider?: string;
}

interface Index {
  tools: SceneTool[];
  byName: Map<string, SceneTool>;
  words: WordIndex;
}

/** A toolset never changes, so its index is good for as long as it lives. */
const indexes = new WeakMap<Toolset, Index>();

/**
 * The tools that match, best first, of those that an AI may use. The order depends on the toolset
 * and the query alone, so a caller can page through it.
 */
export function searchTools(toolset: Toolset, { query = "", provider }: ToolQuery): SceneTool[] {
  const index = indexOf(toolset);
  const matches = query.trim()
    ? (byNames(index, query) ?? rankByWords(index.words, query))
    : index.tools;
  if (!provider) return [...matches];

  const providerId = findProvider(index, provider);

  return matches.filter((tool) => tool.provider.id === providerId);
}

function indexOf(toolset: Toolset): Index {
  const index = indexes.get(toolset) ?? buildIndex(toolset);
  indexes.set(toolset, index);

  return index;
}

function buildIndex(toolset: Toolset): Index {
  const tools = usableTools(toolset);

  return {
    tools,
    byName: new Map(tools.map((tool) => [tool.declaration.name, tool])),
    words: indexWords(tools, toolset.providers),
  };
}

/** A query with exact tool names gives those tools alone. */
function byNames({ byName }: Index, query: string): SceneTool[] | undefined {
  const named = [...new Set(query.match(/\w+/g))].flatMap((word) => byName.get(word) ?? []);

  return named.length > 0 ? named : undefined;
}

function findProvider({ tools }: Index, wanted: string): string {
  const providers = [...new Set(tools.map(({ provider }) => provider))];
  const lower = wanted.trim().toLowerCase();

  const found =
    providers.find(({ id }) => id === lower) ??
    providers.find(({ name }) => name.toLowerCase() === lower);
  if (found) return found.id;

  throw notFound(
    "provider with tools named",
    shorten(wanted, 100),
    shorten(`The providers are: ${providers.map(({ id }) => id).join(", ") || "none"}.`, 2_000),
  );
}
