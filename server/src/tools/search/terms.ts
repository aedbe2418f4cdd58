/** How names, descriptions and queries become the terms that are compared. */

import { SPELLINGS, STOP_WORDS } from "./vocabulary";

const CANONICAL = new Map(
  SPELLINGS.flatMap((group) => group.map((word) => [stem(word), stem(group[0])])),
);

export function wordsOf(text: string): string[] {
  return allWordsOf(text).filter((word) => !STOP_WORDS.has(word));
}

export function termsOf(text: string): string[] {
  return wordsOf(text).map(termOf);
}

/** Stop words included, since a keyword may be one: "who" or "why" says what kind of tool is wanted. */
export function allTermsOf(text: string): string[] {
  return allWordsOf(text).map(termOf);
}

/** In lower case, with `snake_case` and `camelCase` taken apart. */
function allWordsOf(text: string): string[] {
  const spaced = text.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");

  return spaced.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
}

export function termOf(word: string): string {
  const term = stem(word);

  return CANONICAL.get(term) ?? term;
}

/** A light English stemmer: "merge", "merges", "merged" and "merging" give one term. */
function stem(word: string): string {
  return word
    .replace(/(?<=..)ie[sd]$/, "y")
    .replace(/(?<=.[^su])s$/, "")
    .replace(/(?<=...)(ing|ed)$/, "")
    .replace(/(?<=...)e$/, "")
    .replace(/(?<=..)([b-df-hj-np-tv-z])\1$/, "$1");
}
