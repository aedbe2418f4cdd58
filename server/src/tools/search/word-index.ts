import SearchableMap from "minisearch/SearchableMap";
import type { JsonSchema } from "../../lib/schema/json-schema";
import { head } from "../../lib/text/text";
import type { UnifiedProvider } from "../../providers/unified";
import type { SceneTool } from "../toolset/toolset";
import type { IndexedTool, Postings } from "./indexed-tool";
import { indexKeywords, type KeywordIndex } from "./keywords";
import { termOf, termsOf, wordsOf } from "./terms";

export interface WordIndex extends KeywordIndex {
  size: number;
  /** The postings of the tools' own text, searchable by prefix and by edit distance. */
  postings: SearchableMap<Map<IndexedTool, number>>;
}

const FIELD_WEIGHTS = {
  name: 0.7,
  summary: 0.7,
  provider: 0.7,
  description: 0.3,
  parameters: 0.3,
  parameterDescriptions: 0.15,
};

type Texts = Record<keyof typeof FIELD_WEIGHTS, string>;

const INDEXED_CHARS = 1_000;
const SUMMARY_CHARS = 150;
const PARAMETER_DESCRIPTION_CHARS = 120;
const MAX_PARAMETERS = 40;
const MAX_ENUM_VALUES = 20;

const LINK = /https?:\/\/[^\s)]+/g;
const READ_VERB = /^(?:get|list|search|find|read|fetch)$/;
const REMOVE_VERB = /^(?:delete|remove)$/;
const SCOPE = / (?:for|in|of|from|on|to|by|with) .*/is;
/** A name that was too long ends in a digest, which says nothing. */
const DIGEST = /_[\da-f]{8}$/;
const DEPRECATED = /\b(?:deprecated|legacy)\b/i;

export function indexWords(tools: SceneTool[], providers: UnifiedProvider[]): WordIndex {
  const entries: IndexedTool[] = [];
  const postings: Postings = new Map();

  // The same few thousand words come again and again, and stemming is most of the work.
  const stems = new Map<string, string>();
  const stemOnce = (word: string): string => stems.getOrInsertComputed(word, termOf);

  for (const [position, tool] of tools.entries()) {
    const texts = textsOf(tool);
    const entry = toIndexedTool(tool, position, texts);
    entries.push(entry);

    for (const field of Object.keys(FIELD_WEIGHTS) as (keyof Texts)[]) {
      for (const term of new Set(wordsOf(texts[field]).map(stemOnce))) {
        const weights = postings.getOrInsertComputed(term, () => new Map());
        const before = weights.get(entry) ?? 0;

        // Each further field that has the term adds less.
        weights.set(entry, before + (1 - before) * FIELD_WEIGHTS[field]);
      }
    }
  }

  return {
    size: tools.length,
    postings: SearchableMap.from(postings),
    ...indexKeywords(entries, providers),
  };
}

function textsOf({ provider, declaration }: SceneTool): Texts {
  const description = head(declaration.description, INDEXED_CHARS).replace(LINK, "");
  const [firstSentence = ""] = description.split(/\.\s|\n/, 1);
  const { title = "" } = declaration;
  const parameters = parametersOf(declaration.inputSchema);

  const names = parameters.flatMap(([name, schema]) => [
    name,
    ...(schema.enum ?? []).slice(0, MAX_ENUM_VALUES).filter((choice) => typeof choice === "string"),
  ]);

  return {
    name: declaration.name.slice(provider.id.length + 1).replace(DIGEST, ""),
    summary: head(`${title} ${firstSentence === title ? "" : firstSentence}`, SUMMARY_CHARS),
    // In lower case, since a brand with a capital inside is one word.
    provider: `${provider.id} ${provider.name.toLowerCase()}`,
    description,
    parameters: head(names.join(" "), INDEXED_CHARS),
    parameterDescriptions: parameters
      .map(([, schema]) => head(String(schema.description ?? ""), PARAMETER_DESCRIPTION_CHARS))
      .join(" ")
      .replace(LINK, ""),
  };
}

/** One level down too, since a tool may keep most of its input in one object. */
function parametersOf(schema: JsonSchema): [string, JsonSchema][] {
  const outer = Object.entries(schema.properties ?? {});
  const inner = outer.flatMap(([, property]) => Object.entries(property?.properties ?? {}));

  return [...outer, ...inner]
    .slice(0, MAX_PARAMETERS)
    .map(([name, property]) => [name, property ?? {}]);
}

function toIndexedTool(tool: SceneTool, position: number, texts: Texts): IndexedTool {
  const words = wordsOf(texts.name);
  const verbs = [...words, ...wordsOf(texts.summary).slice(0, 1)];

  return {
    tool,
    position,
    name: [...new Set(words.map(termOf))],
    summary: [...new Set(termsOf(texts.summary))],
    action: [...new Set(termsOf(texts.summary.replace(SCOPE, "")))],
    reads: tool.declaration.readOnly === true || words.some((word) => READ_VERB.test(word)),
    lists: verbs.includes("list") || verbs.includes("search"),
    removes: verbs.some((word) => REMOVE_VERB.test(word)),
    isDeprecated: DEPRECATED.test(texts.summary),
  };
}
