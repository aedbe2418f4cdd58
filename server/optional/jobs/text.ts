/** Converts a board's text to plain, length-limited, searchable text. */
import { convert } from "html-to-text";
import { shorten } from "patchbay";
import type { Job, Search } from "./board";

/** A job with the text that a search looks through. */
export type DescribedJob = Job & { description: string };

const MAX_TAGS = 12;

export function readable(html: string): string {
  let markup = html;

  // Greenhouse and many pages escape their markup, some of them twice.
  for (let round = 0; round < 2 && isEscaped(markup); round++)
    markup = markup.replace(/&(lt|gt|quot|amp);/g, (_entity, name: string) => ESCAPES[name]);

  return convert(markup, {
    wordwrap: false,
    limits: { maxDepth: 200 },
    selectors: [
      { selector: "a", options: { hideLinkHrefIfSameAsText: true } },
      { selector: "img", format: "skip" },
      { selector: "tr", format: "block" },
      ...[1, 2, 3, 4, 5, 6].map((level) => ({
        selector: `h${level}`,
        options: { uppercase: false },
      })),
    ],
  }).trim();
}

const ESCAPES: Record<string, string> = { lt: "<", gt: ">", quot: '"', amp: "&" };

function isEscaped(markup: string): boolean {
  return !markup.includes("<") && /&(amp;)?lt;\/?[a-z]/i.test(markup);
}

export function present(...values: (string | false | null | undefined)[]): string[] {
  return [...new Set(values.flatMap((value) => (value ? value.trim() || [] : [])))];
}

export function formatPay(pay: {
  min?: number | null;
  max?: number | null;
  currency?: string | null;
  period?: string | null;
}): string | undefined {
  const range = present(...[pay.min, pay.max].map((sum) => sum?.toLocaleString("en-US")));

  return range.length > 0
    ? present(range.join("–"), pay.currency, pay.period).join(" ")
    : undefined;
}

/** For boards with no search of their own. Every word must occur, and a match in the title comes first. */
export function matching(jobs: DescribedJob[], { keywords, location }: Search): Job[] {
  const inTitle = ({ title }: Job): number => Number(hasWords(title, keywords));

  return jobs
    .filter((job) => hasWords(present(job.location, job.workType).join(" "), location))
    .filter(({ title, tags = [], description }) =>
      hasWords([title, ...tags, description].join(" "), keywords),
    )
    .sort((one, other) => inTitle(other) - inTitle(one))
    .map(({ description, ...job }) => ({ ...job, snippet: description }));
}

function hasWords(text: string, words: string): boolean {
  const fold = (value: string): string =>
    value.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const folded = fold(text);

  return fold(words)
    .split(/[\s,]+/)
    .every((word) => folded.includes(word));
}

/** What a model or a card is shown of a job. A board's text is untrusted, so all of it is cut short. */
export function summarize(job: Partial<Job>): Partial<Job> {
  const line = (text?: string): string | undefined =>
    text ? shorten(text.replace(/\s+/g, " ").trim(), 200) : undefined;

  return {
    id: job.id,
    title: line(job.title),
    company: line(job.company),
    location: line(job.location),
    url: job.url,
    postedAt: line(job.postedAt),
    closesAt: line(job.closesAt),
    salary: line(job.salary),
    workType: line(job.workType),
    tags: job.tags?.length ? job.tags.slice(0, MAX_TAGS).map((tag) => shorten(tag, 60)) : undefined,
    snippet: line(job.snippet),
  };
}
