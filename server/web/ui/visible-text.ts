/** For text from a model or a service, where invisible characters could disguise what it says. */
export function visibleText(text: string): string {
  return text.replace(/\p{Cf}/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}
