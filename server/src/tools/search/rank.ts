import type { SceneTool } from "../toolset/toolset";
import type { Idea, Query } from "./query";
import type { Entry, WordIndex } from "./word-index";

/** What another word is worth in place of the one that was given. */
const RELATED = 0.75;
const SPELT_ALIKE = 0.5;

/**
 * What each sign adds to the score of the words that match. They were fitted together, by softmax
 * regression on the tuning requests, and rounded.
 */
const WORTH = {
  cue: 2,
  summaryAskedFor: 1.7,
  gistAskedFor: 1.3,
  wrongKind: -1.7,
  listsAsWanted: 0.8,
  unaskedRemoval: -1.2,
  outdated: -0.9,
  hint: 0.8,
  repeat: -0.3,
};

/** Below 1, since in everyday speech the rarest word is often a mere name. */
const RARITY_POWER = 0.7;

interface Match {
  entry: Entry;
  score: number;
}

export function rank(index: WordIndex, query: Query): SceneTool[] {
  const scores = new Map<Entry, number>();
  const asked = new Map(query.hints.flat().map((term) => [term, 1]));

  for (const idea of query.ideas) {
    const forms = formsOf(index, idea);

    for (const [term, likeness] of forms) asked.set(term, Math.max(likeness, asked.get(term) ?? 0));
    for (const [entry, score] of scoresFor(index, forms))
      scores.set(entry, (scores.get(entry) ?? 0) + score * idea.weight);
  }

  // The phrasebook is not asked about a subject that no tool knows.
  const isKnown = scores.size > 0 || query.ideas.length === 0;

  for (const [term, weight] of isKnown ? query.said : []) {
    for (const [entry, fit] of index.cues.get(term) ?? [])
      scores.set(entry, (scores.get(entry) ?? 0) + WORTH.cue * fit * weight);
  }

  const ranked = [...scores]
    .map(([entry, score]) => ({
      entry,
      score: score + plainness(entry, asked) + suitability(entry, query),
    }))
    .sort(bestFirst);

  return withVariety(ranked).map(({ entry }) => entry.tool);
}

function bestFirst(a: Match, b: Match): number {
  return b.score - a.score || a.entry.position - b.entry.position;
}

/** One act, offered for a user, a team and a project, should not take all the first places. */
function withVariety(ranked: Match[]): Match[] {
  const families = Map.groupBy(ranked, ({ entry }) => entry.gist.join(" "));

  return [...families.values()]
    .flatMap((family) =>
      family.map(({ entry, score }, place) => ({
        entry,
        score: score + WORTH.repeat * Math.log(1 + place),
      })),
    )
    .sort(bestFirst);
}

/** The terms that may stand for an idea, each with how well it does. */
function formsOf({ postings }: WordIndex, { term, related }: Idea): Map<string, number> {
  const longer = term.length >= 4 ? [...postings.atPrefix(term).keys()] : [];
  const isUnknown = term.length >= 5 && !postings.has(term) && related.length === 0;
  const misspelt = isUnknown ? [...postings.fuzzyGet(term, 1).keys()] : [];

  return new Map([
    ...[...longer, ...misspelt].map((other) => [other, SPELT_ALIKE] as const),
    ...related.map((other) => [other, RELATED] as const),
    [term, 1],
  ]);
}

/** An idea counts once for a tool, by its best form there. */
function scoresFor(index: WordIndex, forms: Map<string, number>): Map<Entry, number> {
  const scores = new Map<Entry, number>();

  for (const [term, likeness] of forms) {
    const weights = index.postings.get(term) ?? new Map<Entry, number>();
    const worth = likeness * rarity(index, weights);

    for (const [entry, weight] of weights)
      scores.set(entry, Math.max(scores.get(entry) ?? 0, worth * weight));
  }

  return scores;
}

/** By weight, so that a word is not cheapened by being in every tool's small print. */
function rarity({ size }: WordIndex, weights: Map<Entry, number>): number {
  const spread = weights.values().reduce((sum, weight) => sum + weight, 0);

  return Math.log(1 + size / (1 + spread)) ** RARITY_POWER;
}

/** Of `get_issue` and `get_issue_comment_reaction`, "get issue" means the first. */
function plainness({ summary, gist }: Entry, asked: Map<string, number>): number {
  const shareAskedFor = (terms: string[]): number =>
    terms.reduce((sum, term) => sum + (asked.get(term) ?? 0), 0) / Math.max(1, terms.length);

  return WORTH.summaryAskedFor * shareAskedFor(summary) + WORTH.gistAskedFor * shareAskedFor(gist);
}

/** A question wants a tool that reads, and an order one that acts. */
function suitability(entry: Entry, { intent, wantsMany, wantsRemoval, hints }: Query): number {
  const isWrongKind = intent !== undefined && entry.reads !== (intent === "read");
  const hinted = hints.filter((terms) =>
    terms.some((term) => entry.name.includes(term) || entry.summary.includes(term)),
  );

  return (
    (isWrongKind ? WORTH.wrongKind : 0) +
    (wantsMany && entry.lists ? WORTH.listsAsWanted : 0) +
    (entry.removes && !wantsRemoval ? WORTH.unaskedRemoval : 0) +
    (entry.isOutdated ? WORTH.outdated : 0) +
    WORTH.hint * hinted.length
  );
}
