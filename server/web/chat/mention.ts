/** An `@` that is being typed, and the word after it. */
export interface Mention {
  start: number;
  search: string;
}

/** The `@` must begin a word, so that an email address is not a mention. */
export function mentionAt(text: string, caret: number): Mention | undefined {
  const search = /(?:^|\s)@([^\s@]*)$/.exec(text.slice(0, caret))?.[1];

  return search === undefined ? undefined : { start: caret - search.length - 1, search };
}

/** Replaces the mention with a name, and returns the new caret position. */
export function completed(
  text: string,
  { start, search }: Mention,
  name: string,
): { text: string; caret: number } {
  const head = `${text.slice(0, start)}${name} `;
  const tail = text.slice(start + search.length + 1).replace(/^ /, "");

  return { text: head + tail, caret: head.length };
}
