/** Values as people read them. */
import { ApiError } from "../api/client";
import type { ErrorBody } from "../api/contract";

const UNITS: [Intl.RelativeTimeFormatUnit, number][] = [
  ["day", 86_400],
  ["hour", 3_600],
  ["minute", 60],
];

const WEEK_SECONDS = 7 * 86_400;

export function formatMoment(moment: string): string {
  return new Date(moment).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** "5 minutes ago" or "in 2 hours", and a date when it is over a week away. */
export function formatAge(moment: string): string {
  const seconds = (Date.parse(moment) - Date.now()) / 1000;
  if (Math.abs(seconds) > WEEK_SECONDS)
    return new Date(moment).toLocaleDateString(undefined, { dateStyle: "medium" });

  const [unit, size] = UNITS.find(([, size]) => Math.abs(seconds) >= size) ?? [];
  if (!unit || !size) return seconds > 5 ? "in under a minute" : "just now";

  return new Intl.RelativeTimeFormat("en", { numeric: "auto" }).format(
    Math.round(seconds / size),
    unit,
  );
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 1_000) return `${Math.round(milliseconds)} ms`;

  return milliseconds < 90_000
    ? `${(milliseconds / 1_000).toFixed(1)} s`
    : `${Math.round(milliseconds / 60_000)} min`;
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;
}

/** `pull_request` and `pullRequest` both become "Pull request". */
export function humanised(name: string): string {
  const words = name
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .replaceAll("_", " ")
    .trim()
    .toLowerCase();

  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** A tool's name without its provider prefix, since a logo is shown beside it. */
export function toolLabel({ name, title }: { name: string; title?: string }): string {
  return title ?? humanised(name.slice(name.indexOf("_") + 1));
}

/** Whether every word of a search is in one of the texts, whatever its case and accents. */
export function matches(search: string, ...texts: (string | undefined)[]): boolean {
  const fold = (text: string): string =>
    text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const whole = fold(texts.join(" "));

  return fold(search)
    .split(/\s+/)
    .every((word) => whole.includes(word));
}

export function errorText(error: unknown): string {
  const { message = "Something went wrong.", suggestion }: Partial<ErrorBody> =
    error instanceof ApiError ? error.body : Object(error);

  return [message, suggestion].filter(Boolean).join(" ");
}
