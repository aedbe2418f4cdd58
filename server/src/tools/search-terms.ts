/** How names, descriptions and queries become the terms that are compared. */

const FILLER = new Set(
  `a about all an and any are as at be by can do does for from how i in into is it its me my of on
  or our please that the their this to tool what which who with you your`.split(/\s+/),
);

/** Each service has its own word for the same act. The first of a group stands for the rest. */
const SYNONYMS = [
  ["create", "add", "new", "make"],
  ["delete", "remove", "destroy", "erase"],
  ["update", "edit", "change", "modify", "set", "rename"],
  ["get", "read", "fetch", "retrieve", "show", "view", "info", "detail"],
  ["search", "find", "lookup"],
  ["send", "post"],
  ["cancel", "stop", "abort"],
  ["repo", "repository"],
  ["org", "organization", "organisation"],
];

const STANDS_FOR = new Map(
  SYNONYMS.flatMap((group) => group.map((word) => [stem(word), stem(group[0])])),
);

/** In lower case, with `snake_case` and `camelCase` taken apart. */
export function wordsOf(text: string): string[] {
  const words = text
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu);

  return (words ?? []).filter((word) => !FILLER.has(word));
}

export function termsOf(text: string): string[] {
  return wordsOf(text).map((word) => {
    const term = stem(word);

    return STANDS_FOR.get(term) ?? term;
  });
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
