/** Regular expressions in RE2, as in the prover: no look-around, no back-reference, and linear time. */
import { type Matcher, RE2JS } from "re2js";

/** The prover's flags for matches and redactions. */
export const LOOSE = RE2JS.DOTALL | RE2JS.CASE_INSENSITIVE;
export const ACROSS_LINES = RE2JS.DOTALL;

export function compilePattern(source: string, flags = 0): RE2JS {
  return RE2JS.compile(RE2JS.translateRegExp(source), flags);
}

export function findPattern(source: string, text: string, flags = 0): Matcher | undefined {
  const matcher = compilePattern(source, flags).matcher(text);

  return matcher.find() ? matcher : undefined;
}

/** The first group, or the whole match of a pattern that has none. */
export function capturedBy(source: string, text: string, flags: number): string | undefined {
  const found = findPattern(source, text, flags);

  return found?.group(Math.min(1, found.groupCount())) ?? undefined;
}

export function groupNamesOf(source: string): string[] {
  return Object.keys(compilePattern(source).namedGroups());
}
