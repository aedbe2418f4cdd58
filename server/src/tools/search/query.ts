import { head } from "../../lib/text/text";
import { allTermsOf, termOf, termsOf, wordsOf } from "./terms";
import { EXPANSIONS, REWRITES, SYNONYMS } from "./vocabulary";

/** One term of a query, with its synonyms. */
export interface QueryTerm {
  term: string;
  synonyms: string[];
  weight: number;
}

export interface Query {
  terms: QueryTerm[];
  /** The weight of every term, stop words included. Keywords are matched against these. */
  allTerms: Map<string, number>;
  /** Terms that the wording implies. They boost tools that already match, and add no match. */
  hints: string[][];
  /** Unknown for a bare subject, such as "firewall rules". */
  intent?: "read" | "write";
  wantsMany: boolean;
  wantsRemoval: boolean;
}

const QUERY_CHARS = 1_000;
const MAX_TERMS = 24;
const MAX_TERM_CHARS = 40;

/** What follows one of these is mostly a reason or the content to send, so it weighs less. */
const ASIDE = /,| (?:about|because|since|so that|so|now that|saying|that we|called|named) /;
const ASIDE_WEIGHT = 0.5;

const POLITE_PREFIX =
  /^(?:(?:please|(?:can|could|would) you|i (?:want|need|d like) to|go ahead and) )+/;
const READ_VERB =
  /^(?:what|which|who|whose|where|when|how|is|are|was|were|do|does|did|has|have|any|show|list|get|find|search|read|see|view|check|fetch|download|grab|browse|compare|count|describe|explain|inspect|look|summari[sz]e)\b/;
const WRITE_VERB =
  /^(?:create|add|new|make|delete|remove|update|edit|change|set|rename|send|post|cancel|stop|start|open|close|put|give|save|store|write|enable|disable|restore|trigger|attach|upload|publish|reply|answer|ask|invite|approve|mark|move|clear|fix|leave|let|run|retry|comment|share|use|keep|request|assign|decline|accept|reopen|rerun)\b/;

/** Whatever its verb, "pin the note" is a command. */
const IMPERATIVE =
  /^\w+(?: up| down)? (?:a|an|the|this|that|these|those|my|our|his|her|their|it)\b/;

/** "Unpin" is one service's word for what another calls removing a pin. */
const UN_VERB = /^un(?!der|i[tqvof])(\w{3,})(?<!ed)\b/;

const HINTS: [RegExp, string][] = [
  [/\b(?:my|mine|i|am)\b|(?<!^\w+) me\b/, "authenticated current"],
  [/^who\b/, "user member people"],
];

const SYNONYMS_BY_TERM = synonymsByTerm();

export function parseQuery(query: string): Query {
  const given = head(query, QUERY_CHARS);
  const text = normalize(given);

  const [request = ""] = text.split(ASIDE, 1);
  const mainTerms = new Set(allTermsOf(request));
  const weightOf = (term: string): number => (mainTerms.has(term) ? 1 : ASIDE_WEIGHT);
  const intent = intentOf(text);

  // "getUser" is two words, but a brand with a capital inside is one: both readings are tried.
  const camelCased = given.match(/\p{L}*\p{Ll}\p{Lu}\p{L}*/gu) ?? [];

  const whole = [text, ...camelCased].join(" ");

  const terms = [...new Set(termsOf(whole))]
    .filter(({ length }) => length <= MAX_TERM_CHARS)
    .slice(0, MAX_TERMS)
    .map((term) => ({ term, synonyms: SYNONYMS_BY_TERM.get(term) ?? [], weight: weightOf(term) }));

  return {
    terms,
    allTerms: new Map(allTermsOf(whole).map((term) => [term, weightOf(term)])),
    hints: HINTS.filter(([pattern]) => pattern.test(text)).map(([, words]) => termsOf(words)),
    intent,
    wantsMany: intent === "read" && (/^who\b/.test(text) || wordsOf(request).some(isPlural)),
    wantsRemoval: terms.some(({ term, synonyms }) =>
      [term, ...synonyms].includes(termOf("remove")),
    ),
  };
}

function normalize(query: string): string {
  const text = query.toLowerCase().replace(/['’]/g, " ").replace(/\s+/g, " ").trim();

  return REWRITES.reduce(
    (before, [phrase, meaning]) => before.replace(phrase, meaning),
    text.replace(POLITE_PREFIX, ""),
  ).replace(UN_VERB, "remove $& $1");
}

function intentOf(text: string): Query["intent"] {
  if (READ_VERB.test(text)) return "read";

  return WRITE_VERB.test(text) || IMPERATIVE.test(text) ? "write" : undefined;
}

function isPlural(word: string): boolean {
  return /..[^su]s$/.test(word);
}

function synonymsByTerm(): Map<string, string[]> {
  const links = [
    ...SYNONYMS.flatMap((group) => group.map((word) => ({ word, others: group }))),
    ...Object.entries(EXPANSIONS).flatMap(([words, others]) =>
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
