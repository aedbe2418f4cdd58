import type { ErrorBody } from "../lib/errors";

/** Control characters but for tab and line feed, and the marks that reorder what is shown. */
const UNSAFE = /(?![\t\n])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/**
 * Escapes control characters, so a terminal shows them and does not obey them. Each is escaped
 * alone, so a sequence cannot get through in pieces. JSON's escapes keep arguments readable.
 */
export function printable(text: string): string {
  return text
    .replaceAll("\r", "")
    .replace(UNSAFE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** For an untrusted name, which must not be able to fake further lines of output. */
export function oneLine(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}

export function describeError({ message, suggestion }: ErrorBody): string {
  if (!suggestion) return message;

  // A service's message may lack a full stop, and would run into the suggestion.
  return `${message}${/[\p{L}\p{N}]$/u.test(message) ? "." : ""} ${suggestion}`;
}
