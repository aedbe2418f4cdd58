import MiniSearch from "minisearch";
import { notFound } from "../lib/errors";
import { head, shorten } from "../lib/text";
import { termsOf } from "./search-terms";
import { usableTools } from "./tool-list";
import type { SceneTool, Toolset } from "./toolset";

export interface ToolQuery {
  /** Words, or exact names. Without it every tool matches, in the toolset's order. */
  query?: string;
  provider?: string;
}

/** A tool as the index has it. */
interface Entry {
  id: number;
  name: string;
  summary: string;
  description: string;
  provider: string;
  parameters: string;
}

interface Index {
  tools: SceneTool[];
  byName: Map<string, SceneTool>;
  words: MiniSearch<Entry>;
  /** The terms of each tool's name, without its provider. */
  nameTerms: string[][];
}

const BOOSTS = { name: 3, summary: 2, provider: 2, description: 0.7, parameters: 0.3 };

const INDEXED_CHARS = 1_000;
const SUMMARY_CHARS = 150;
const MOST_TERMS = 24;
const LONGEST_TERM = 40;

/** A toolset never changes, so its index is good for as long as it lives. */
const indexes = new WeakMap<Toolset, Index>();

/**
 * The tools that match, best first, of those that an AI may use. The order depends on the toolset
 * and the query alone, so a caller can page through it.
 */
export function searchTools(toolset: Toolset, { query = "", provider }: ToolQuery): SceneTool[] {
  const index = indexOf(toolset);
  const matches = query.trim() ? (byNames(index, query) ?? byWords(index, query)) : index.tools;
  if (!provider) return [...matches];

  const providerId = findProvider(index, provider);

  return matches.filter((tool) => tool.provider.id === providerId);
}

function indexOf(toolset: Toolset): Index {
  const index = indexes.get(toolset) ?? buildIndex(usableTools(toolset));
  indexes.set(toolset, index);

  return index;
}

function buildIndex(tools: SceneTool[]): Index {
  const entries = tools.map(toEntry);
  const words = new MiniSearch<Entry>({ fields: Object.keys(BOOSTS), tokenize: termsOf });
  words.addAll(entries);

  return {
    tools,
    byName: new Map(tools.map((tool) => [tool.declaration.name, tool])),
    words,
    nameTerms: entries.map(({ name }) => [...new Set(termsOf(name))]),
  };
}

function toEntry({ provider, declaration }: SceneTool, id: number): Entry {
  const description = head(declaration.description, INDEXED_CHARS);
  const [firstSentence] = description.split(/\.\s|\n/, 1);

  return {
    id,
    name: declaration.name.slice(provider.id.length + 1),
    summary: head(`${declaration.title ?? ""} ${firstSentence}`, SUMMARY_CHARS),
    description,
    // In lower case, since "GitHub" is one word.
    provider: `${provider.id} ${provider.name.toLowerCase()}`,
    parameters: head(
      Object.keys(declaration.inputSchema.properties ?? {}).join(" "),
      INDEXED_CHARS,
    ),
  };
}

/** Whoever names tools wants those, and not their neighbours. */
function byNames({ byName }: Index, query: string): SceneTool[] | undefined {
  const named = [...new Set(query.match(/\w+/g))].flatMap((word) => byName.get(word) ?? []);

  return named.length > 0 ? named : undefined;
}

function byWords({ tools, words, nameTerms }: Index, query: string): SceneTool[] {
  // "getUser" is two words and "GitHub" is one, so both readings are looked for.
  const terms = [...new Set([...termsOf(query.toLowerCase()), ...termsOf(query)])]
    .filter(({ length }) => length <= LONGEST_TERM)
    .slice(0, MOST_TERMS);

  // Of `get_issue` and `get_issue_comment_reaction`, "get issue" means the first.
  const shareAskedFor = (name: string[]): number =>
    name.filter((term) => terms.includes(term)).length / Math.max(1, name.length);

  return words
    .search(terms.join(" "), {
      tokenize: (text) => text.split(" "),
      boost: BOOSTS,
      prefix: (term) => term.length >= 4,
      fuzzy: (term) => (term.length >= 5 ? 1 : false),
    })
    .map(({ id, score }) => ({ id, score: score * (1 + shareAskedFor(nameTerms[id])) }))
    .sort((a, b) => b.score - a.score || a.id - b.id)
    .map(({ id }) => tools[id]);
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
