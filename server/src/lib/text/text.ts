/** Text that PostgreSQL and every model API accept: no NUL and no half of a surrogate pair. */
export function storable(text: string): string {
  return text.toWellFormed().replaceAll("\0", "\uFFFD");
}

/** The first `length` UTF-16 units, or one fewer where that would split a character. */
export function head(text: string, length: number): string {
  const splitsPair = length > 0 && (text.codePointAt(length - 1) ?? 0) > 0xffff;

  return text.slice(0, splitsPair ? length - 1 : length);
}

/** At most `length` units, ending in an ellipsis when something was left out. */
export function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${head(text, length - 1)}…`;
}

/** A number with thousands separators: `12,000`. */
export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

export function formatSeconds(milliseconds: number): string {
  const hours = milliseconds / 3_600_000;

  return hours >= 1 && Number.isInteger(hours) ? `${hours} h` : `${milliseconds / 1000} s`;
}
