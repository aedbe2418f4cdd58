/** Applies the phrasebook to the tools at hand. */

import { PHRASEBOOK } from "./phrasebook";
import { allTermsOf, termsOf } from "./terms";
import type { Entry } from "./word-index";

/** For each everyday term, the tools that it points to and how strongly, up to 1. */
export type Cues = Map<string, Map<Entry, number>>;

const ACTS = Object.entries(PHRASEBOOK).map(([name, words]) => ({
  name: termsOf(name),
  cues: [...new Set(allTermsOf(words))],
}));

/** These say whose thing it is, and leave the act as it was. */
const OWNERS = new Set(termsOf("repository organization user authenticated owned"));

const OWNER_DISTANCE = 0.3;
const SCOPE_DISTANCE = 0.3;
const DISTANCE_POWER = 1.5;

/** Past this, even the plainest of the tools at hand is about something else. */
const FREE_DISTANCE = 2;

/** A word that points to many acts says less about each. */
const SHARING_POWER = 0.25;
const ACTS_BY_CUE = Map.groupBy(
  ACTS.flatMap(({ cues }) => cues),
  (cue) => cue,
);

export function indexCues(entries: Entry[]): Cues {
  const cues: Cues = new Map();

  for (const act of ACTS) {
    const fits = fitsOf(act.name, entries);

    for (const cue of act.cues) {
      const weights = cues.getOrInsertComputed(cue, () => new Map());
      const sharing = (ACTS_BY_CUE.get(cue)?.length ?? 1) ** SHARING_POWER;

      for (const [entry, fit] of fits)
        weights.set(entry, Math.max(weights.get(entry) ?? 0, fit / sharing));
    }
  }

  return cues;
}

/** Of the tools whose summary names the act, the plainest fits in full. */
function fitsOf(act: string[], entries: Entry[]): [Entry, number][] {
  const distances = entries
    .filter(({ summary }) => act.every((term) => summary.includes(term)))
    .map((entry) => ({ entry, distance: distanceFrom(act, entry) }));

  const least = distances.reduce((low, { distance }) => Math.min(low, distance), FREE_DISTANCE);

  return distances.map(({ entry, distance }) => [
    entry,
    1 / (1 + distance - least) ** DISTANCE_POWER,
  ]);
}

/** How much the summary says beyond the act. "Update an issue comment" is far from "update issue". */
function distanceFrom(act: string[], { summary, gist }: Entry): number {
  const distanceOf = (term: string): number => {
    if (OWNERS.has(term)) return OWNER_DISTANCE;

    return gist.includes(term) ? 1 : SCOPE_DISTANCE;
  };

  return summary
    .filter((term) => !act.includes(term))
    .reduce((sum, term) => sum + distanceOf(term), 0);
}
