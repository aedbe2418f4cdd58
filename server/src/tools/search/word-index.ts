import SearchableMap from "minisearch/SearchableMap";
import type { JsonSchema } from "../../lib/schema/json-schema";
import { head } from "../../lib/text/text";
import type { SceneTool } from "../toolset/toolset";
import { type Cues, indexCues } from "./cues";
import { termOf, termsOf, wordsOf } from "./terms";

export interface Entry {
  tool: SceneTool;
  position: number;
  /** The terms of its name, without the provider. */
  name: string[];
  summary: string[];
  /** What it does and to what, without where: "list alerts" of "List alerts for a project". */
  gist: string[];
  reads: boolean;
  lists: boolean;
  removes: boolean;
  isOutdated: boolean;
}

export interface WordIndex {
  size: number;
  /** For each term, the tools that have it and how much it says about each, up to about 1. */
  postings: SearchableMap<Map<Entry, number>>;
  cues: Cues;
}

const WEIGHTS = {
  name: 0.7,
  summary: 0.7,
  provider: 0.7,
  description: 0.3,
  parameters: 0.3,
  parameterNotes: 0.15,
};

type Texts = Record<keyof typeof WEIGHTS, string>;

const INDEXED_CHARS = 1_000;
const SUMMARY_CHARS = 150;
const NOTE_CHARS = 120;
const MOST_PARAMETERS = 40;
const MOST_CHOICES = 20;

const LINK = /https?:\/\/[^\s)]+/g;
const READING = /^(?:get|list|search|find|read|fetch)$/;
const REMOVING = /^(?:delete|remove)$/;
const SCOPE = / (?:for|in|of|from|on|to|by|with) .*/is;
/** A name that was too long ends in a digest, which says nothing. */
const DIGEST = /_[\da-f]{8}$/;
const OUTDATED = /\b(?:deprecated|legacy)\b/i;

export function indexWords(tools: SceneTool[]): WordIndex {
  const entries: Entry[] = [];
  const postings = new Map<string, Map<Entry, number>>();

  // The same few thousand words come again and again, and stemming is most of the work.
  const stems = new Map<string, string>();
  const stemOnce = (word: string): string => stems.getOrInsertComputed(word, termOf);

  for (const [position, tool] of tools.entries()) {
    const texts = textsOf(tool);
    const entry = toEntry(tool, position, texts);
    entries.push(entry);

    for (const field of Object.keys(WEIGHTS) as (keyof Texts)[]) {
      for (const term of new Set(wordsOf(texts[field]).map(stemOnce))) {
        const weights = postings.getOrInsertComputed(term, () => new Map());
        const before = weights.get(entry) ?? 0;

        // Each further field that has the term adds less.
        weights.set(entry, before + (1 - before) * WEIGHTS[field]);
      }
    }
  }

  return { size: tools.length, postings: SearchableMap.from(postings), cues: indexCues(entries) };
}

function textsOf({ provider, declaration }: SceneTool): Texts {
  const description = head(declaration.description, INDEXED_CHARS).replace(LINK, "");
  const [firstSentence = ""] = description.split(/\.\s|\n/, 1);
  const { title = "" } = declaration;
  const parameters = parametersOf(declaration.inputSchema);

  const names = parameters.flatMap(([name, schema]) => [
    name,
    ...(schema.enum ?? []).slice(0, MOST_CHOICES).filter((choice) => typeof choice === "string"),
  ]);

  return {
    name: declaration.name.slice(provider.id.length + 1).replace(DIGEST, ""),
    summary: head(`${title} ${firstSentence === title ? "" : firstSentence}`, SUMMARY_CHARS),
    // In lower case, since a brand with a capital inside is one word.
    provider: `${provider.id} ${provider.name.toLowerCase()}`,
    description,
    parameters: head(names.join(" "), INDEXED_CHARS),
    parameterNotes: parameters
      .map(([, schema]) => head(String(schema.description ?? ""), NOTE_CHARS))
      .join(" ")
      .replace(LINK, ""),
  };
}

/** One level down too, since a tool may keep most of its input in one object. */
function parametersOf(schema: JsonSchema): [string, JsonSchema][] {
  const outer = Object.entries(schema.properties ?? {});
  const inner = outer.flatMap(([, property]) => Object.entries(property?.properties ?? {}));

  return [...outer, ...inner]
    .slice(0, MOST_PARAMETERS)
    .map(([name, property]) => [name, property ?? {}]);
}

function toEntry(tool: SceneTool, position: number, texts: Texts): Entry {
  const words = wordsOf(texts.name);
  const verbs = [...words, ...wordsOf(texts.summary).slice(0, 1)];

  return {
    tool,
    position,
    name: [...new Set(words.map(termOf))],
    summary: [...new Set(termsOf(texts.summary))],
    gist: [...new Set(termsOf(texts.summary.replace(SCOPE, "")))],
    reads: tool.declaration.readOnly === true || words.some((word) => READING.test(word)),
    lists: verbs.includes("list") || verbs.includes("search"),
    removes: verbs.some((word) => REMOVING.test(word)),
    isOutdated: OUTDATED.test(texts.summary),
  };
}
