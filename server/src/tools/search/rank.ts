import type { SceneTool } from "../toolset/toolset";
import type { IndexedTool } from "./indexed-tool";
import { parseQuery, type Query, type QueryTerm } from "./query";
import type { WordIndex } from "./word-index";

/** The weight of a synonym, and of a prefix or fuzzy match, where an exact match has 1. */
const SYNONYM_WEIGHT = 0.75;
const FUZZY_WEIGHT = 0.5;

/**
 * What each signal adds to a tool's term score. All but `exactName` were fitted together, by softmax regression on
 * the tuning requests of search-quality.test.ts, and rounded.
 */
const BOOSTS = {
  keyword: 2,
  exactName: 1,
  summaryCoverage: 1.7,
  actionCoverage: 1.3,
  wrongIntent: -1.7,
  listsAsWanted: 0.8,
  unaskedRemoval: -1.2,
  deprecated: -0.9,
  hint: 0.8,
  duplicate: -0.3,
};

/** Below 1, since in everyday speech the rarest word is often a mere name. */
const IDF_POWER = 0.7;

interface Match {
  entry: IndexedTool;
  score: number;
}

/** An indexed term that matches a term of the query. */
interface Variant {
  term: string;
  similarity: number;
  /** The only tools in which it matches, for a provider's own synonym. */
  tools?: Set<IndexedTool>;
}

/** The tools that share a term or a keyword with the text, best first. */
export function rankByWords(index: WordIndex, text: string): SceneTool[] {
  const query = parseQuery(text);
  const scores = new Map<IndexedTool, number>();
  const asked: Variant[] = query.hints.flat().map((term) => ({ term, similarity: 1 }));

  for (const queryTerm of query.terms) {
    const variants = expand(index, queryTerm);
    asked.push(...variants);

    for (const [entry, score] of scoresFor(index, variants))
      scores.set(entry, (scores.get(entry) ?? 0) + score * queryTerm.weight);
  }

  for (const [term, weight] of query.allTerms) {
    for (const [entry, strength] of index.keywords.get(term) ?? [])
      scores.set(entry, (scores.get(entry) ?? 0) + BOOSTS.keyword * strength * weight);
  }

  const askedByTerm = Map.groupBy(asked, ({ term }) => term);

  const ranked = [...scores]
    .map(([entry, score]) => ({
      entry,
      score:
        score +
        coverageBoost(entry, askedByTerm) +
        nameBoost(entry, query) +
        intentBoost(entry, query),
    }))
    .sort(bestFirst);

  return diversify(ranked).map(({ entry }) => entry.tool);
}

function bestFirst(a: Match, b: Match): number {
  return b.score - a.score || a.entry.position - b.entry.position;
}

/** One action, offered for a user, a team and a project, should not take all the first places. */
function diversify(ranked: Match[]): Match[] {
  const groups = Map.groupBy(ranked, ({ entry }) => entry.action.join(" "));

  return [...groups.values()]
    .flatMap((group) =>
      group.map(({ entry, score }, rank) => ({
        entry,
        score: score + BOOSTS.duplicate * Math.log(1 + rank),
      })),
    )
    .sort(bestFirst);
}

/** Query expansion: the indexed terms that match a query term, each with its weight. */
function expand(index: WordIndex, { term, synonyms }: QueryTerm): Variant[] {
  const { postings } = index;
  const supplied = index.synonyms.get(term) ?? [];

  const longer = term.length >= 4 ? [...postings.atPrefix(term).keys()] : [];
  const isUnknown = term.length >= 5 && !postings.has(term) && synonyms.length === 0;
  const misspelt = isUnknown ? [...postings.fuzzyGet(term, 1).keys()] : [];

  return [
    { term, similarity: 1 },
    ...synonyms.map((other) => ({ term: other, similarity: SYNONYM_WEIGHT })),
    ...supplied.map((synonym) => ({ ...synonym, similarity: SYNONYM_WEIGHT })),
    ...[...longer, ...misspelt].map((other) => ({ term: other, similarity: FUZZY_WEIGHT })),
  ];
}

function similarityIn(entry: IndexedTool, { similarity, tools }: Variant): number {
  return !tools || tools.has(entry) ? similarity : 0;
}

/** A query term counts once for a tool, by its best variant there. */
function scoresFor(index: WordIndex, variants: Variant[]): Map<IndexedTool, number> {
  const scores = new Map<IndexedTool, number>();

  for (const variant of variants) {
    const weights = index.postings.get(variant.term) ?? new Map<IndexedTool, number>();
    const termWeight = idf(index, weights);

    for (const [entry, weight] of weights) {
      const score = similarityIn(entry, variant) * termWeight * weight;
      if (score > (scores.get(entry) ?? 0)) scores.set(entry, score);
    }
  }

  return scores;
}

/** Inverse document frequency. It sums field weights, so a word in many tools' minor fields stays rare. */
function idf({ size }: WordIndex, weights: Map<IndexedTool, number>): number {
  const frequency = weights.values().reduce((sum, weight) => sum + weight, 0);

  return Math.log(1 + size / (1 + frequency)) ** IDF_POWER;
}

/** Rewards a summary that the query covers: "get order" means `get_order`, not `get_order_item_tax`. */
function coverageBoost(entry: IndexedTool, asked: Map<string, Variant[]>): number {
  const similarityOf = (term: string): number =>
    asked.get(term)?.reduce((best, each) => Math.max(best, similarityIn(entry, each)), 0) ?? 0;

  const coverage = (terms: string[]): number =>
    terms.reduce((sum, term) => sum + similarityOf(term), 0) / Math.max(1, terms.length);

  return (
    BOOSTS.summaryCoverage * coverage(entry.summary) +
    BOOSTS.actionCoverage * coverage(entry.action)
  );
}

/** Rewards a name that has every term of the query as it was written, over one that has only synonyms. */
function nameBoost({ name }: IndexedTool, { terms }: Query): number {
  return terms.length > 1 && terms.every(({ term }) => name.includes(term)) ? BOOSTS.exactName : 0;
}

/** A question wants a tool that reads, and a command one that writes. */
function intentBoost(
  entry: IndexedTool,
  { intent, wantsMany, wantsRemoval, hints }: Query,
): number {
  const isWrongIntent = intent !== undefined && entry.reads !== (intent === "read");
  const hinted = hints.filter((terms) =>
    terms.some((term) => entry.name.includes(term) || entry.summary.includes(term)),
  );

  return (
    (isWrongIntent ? BOOSTS.wrongIntent : 0) +
    (wantsMany && entry.lists ? BOOSTS.listsAsWanted : 0) +
    (entry.removes && !wantsRemoval ? BOOSTS.unaskedRemoval : 0) +
    (entry.isDeprecated ? BOOSTS.deprecated : 0) +
    BOOSTS.hint * hinted.length
  );
}
