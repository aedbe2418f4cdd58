/** How names, descriptions and queries become the terms that are compared. */

import { FILLER, SPELLINGS } from "./vocabulary";

const STANDS_FOR = new Map(
  SPELLINGS.flatMap((group) => group.map((word) => [stem(word), stem(group[0])])),
);

export function wordsOf(text: string): string[] {
  return allWordsOf(text).filter((word) => !FILLER.has(word));
}

export function termsOf(text: string): string[] {
  return wordsOf(text).map(termOf);
}

/** With the filler too. "Who" and "why" name no tool, but they do say what kind is wanted. */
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

  return STANDS_FOR.get(term) ?? term;
}

/** Takes off English endings, so that "merge", "merges", "merged" and "merging" meet. */
function stem(word: string): string {
  return word
    .replace(/(?<=..)ie[sd]$/, "y")
    .replace(/(?<=.[^su])s$/, "")
    .replace(/(?<=...)(ing|ed)$/, "")
    .replace(/(?<=...)e$/, "")
    .replace(/(?<=..)([b-df-hj-np-tv-z])\1$/, "$1");
}
