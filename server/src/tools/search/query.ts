import { head } from "../../lib/text/text";
import { allTermsOf, termOf, termsOf, wordsOf } from "./terms";
import { PHRASES, SUGGESTS, SYNONYMS } from "./vocabulary";

/** One word of a query, and what may stand in for it. */
export interface Idea {
  term: string;
  related: string[];
  weight: number;
}

export interface Query {
  ideas: Idea[];
  /** Every term as it was said, with its weight, for the phrasebook. */
  said: Map<string, number>;
  /** Terms that the wording implies. They order the matches, and make none. */
  hints: string[][];
  /** Unknown for a bare subject, such as "firewall rules". */
  intent?: "read" | "write";
  wantsMany: boolean;
  wantsRemoval: boolean;
}

const QUERY_CHARS = 1_000;
const MOST_TERMS = 24;
const LONGEST_TERM = 40;

/** What follows the request proper is mostly its reason or its content. */
const ASIDE = /,| (?:about|because|since|so that|so|now that|saying|that we|called|named) /;
const ASIDE_WEIGHT = 0.5;

const COURTESY = /^(?:(?:please|(?:can|could|would) you|i (?:want|need|d like) to|go ahead and) )+/;
const READING =
  /^(?:what|which|who|whose|where|when|how|is|are|was|were|do|does|did|has|have|any|show|list|get|find|search|read|see|view|check|fetch|download|grab|browse|compare|count|describe|explain|inspect|look|summari[sz]e)\b/;
const WRITING =
  /^(?:create|add|new|make|delete|remove|update|edit|change|set|rename|send|post|cancel|stop|start|open|close|put|give|save|store|write|enable|disable|restore|trigger|attach|upload|publish|reply|answer|ask|invite|approve|mark|move|clear|fix|leave|let|run|retry|comment|share|use|keep|request|assign|decline|accept|reopen|rerun)\b/;

/** Whatever its verb, "pin the note" is an order. */
const ORDER = /^\w+(?: up| down)? (?:a|an|the|this|that|these|those|my|our|his|her|their|it)\b/;

/** "Unpin" is one service's word for what another calls removing a pin. */
const UNDOING = /^un(?!der|i[tqvof])(\w{3,})(?<!ed)\b/;

const HINTS: [RegExp, string][] = [
  [/\b(?:my|mine|i|am)\b|(?<!^\w+) me\b/, "authenticated current"],
  [/^who\b/, "user member collaborator people"],
];

/** Forms that are lost in lower case. */
const KINDS_OF_NAME: [RegExp, string][] = [
  [/\b[A-Z]+_[A-Z_]+\b/, "constant"],
  [/\b[a-z]+[A-Z][a-z]/, "identifier"],
];

const RELATED = relatedTerms();

export function readQuery(query: string): Query {
  const given = head(query, QUERY_CHARS);
  const text = inPlainWords(given);

  const [request = ""] = text.split(ASIDE, 1);
  const central = new Set(allTermsOf(request));
  const weightOf = (term: string): number => (central.has(term) ? 1 : ASIDE_WEIGHT);
  const intent = intentOf(text);

  // "getUser" is two words, but a brand with a capital inside is one: both readings are tried.
  const humped = given.match(/\p{L}*\p{Ll}\p{Lu}\p{L}*/gu) ?? [];

  const kinds = KINDS_OF_NAME.filter(([form]) => form.test(given)).map(([, kind]) => kind);

  const whole = [text, ...humped, ...kinds].join(" ");

  const ideas = [...new Set(termsOf(whole))]
    .filter(({ length }) => length <= LONGEST_TERM)
    .slice(0, MOST_TERMS)
    .map((term) => ({ term, related: RELATED.get(term) ?? [], weight: weightOf(term) }));

  return {
    ideas,
    said: new Map(allTermsOf(whole).map((term) => [term, weightOf(term)])),
    hints: HINTS.filter(([sign]) => sign.test(text)).map(([, words]) => termsOf(words)),
    intent,
    wantsMany: intent === "read" && (/^who\b/.test(text) || wordsOf(request).some(isPlural)),
    wantsRemoval: ideas.some(({ term, related }) => [term, ...related].includes(termOf("remove"))),
  };
}

function inPlainWords(query: string): string {
  const text = query.toLowerCase().replace(/['’]/g, " ").replace(/\s+/g, " ").trim();

  return PHRASES.reduce(
    (before, [phrase, meaning]) => before.replace(phrase, meaning),
    text.replace(COURTESY, ""),
  ).replace(UNDOING, "remove $& $1");
}

function intentOf(text: string): Query["intent"] {
  if (READING.test(text)) return "read";

  return WRITING.test(text) || ORDER.test(text) ? "write" : undefined;
}

function isPlural(word: string): boolean {
  return /..[^su]s$/.test(word);
}

function relatedTerms(): Map<string, string[]> {
  const links = [
    ...SYNONYMS.flatMap((group) => group.map((word) => ({ word, others: group }))),
    ...Object.entries(SUGGESTS).flatMap(([words, others]) =>
      words.split(" ").map((word) => ({ word, others: others.split(" ") })),
    ),
  ];

  return new Map(
    [...Map.groupBy(links, ({ word }) => termOf(word))].map(([term, found]) => [
      term,
      [...new Set(found.flatMap(({ others }) => others.map(termOf)))],
    ]),
  );
}
