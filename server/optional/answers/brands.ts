/** Counts how often answers name a brand, and how often they cite its sites. */
import { z } from "zod";
import type { SourceView } from "./sources";

const name = z.string().trim().min(1).max(100);

export const Brand = z.object({
  name,
  aliases: z.array(name).max(20).default([]).describe("Other names that count as a mention"),
  domains: z
    .array(name)
    .max(20)
    .default([])
    .describe("Its sites, such as tides.example. Subdomains count too"),
});
export type Brand = z.output<typeof Brand>;

export interface Answer {
  engine: string;
  prompt: string;
  markdown: string;
  sources: SourceView[];
}

interface Count {
  answers: number;
  answersMentioning: number;
  mentions: number;
  citations: number;
}

/** These scripts put no space between words, so a name may touch its neighbours. */
const IN_A_WORD = String.raw`[[\p{L}\p{N}]--[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}]]`;

export function countBrand(brand: Brand, answers: Answer[]): object {
  const byEngine = [...Map.groupBy(answers, ({ engine }) => engine)].map(([engine, own]) => [
    engine,
    countIn(brand, own),
  ]);

  return { name: brand.name, ...countIn(brand, answers), byEngine: Object.fromEntries(byEngine) };
}

function countIn({ name, aliases, domains }: Brand, answers: Answer[]): Count {
  const pattern = patternOf([name, ...aliases]);
  const mentions = answers.map(({ markdown }) => proseOf(markdown).match(pattern)?.length ?? 0);

  const hosts = domains.map((domain) =>
    URL.parse(domain.includes("//") ? domain : `https://${domain}`)?.hostname.replace(/^www\./, ""),
  );
  const isOwn = ({ domain }: SourceView): boolean =>
    hosts.some((host) => `.${domain}`.endsWith(`.${host}`));

  return {
    answers: answers.length,
    answersMentioning: mentions.filter(Boolean).length,
    mentions: mentions.reduce((sum, count) => sum + count, 0),
    citations: answers.flatMap(({ sources }) => sources).filter(isOwn).length,
  };
}

/** The longest name comes first, so that "Tides Pro" is one mention and not also one of "Tides". */
function patternOf(names: string[]): RegExp {
  const choices = names
    .toSorted((a, b) => b.length - a.length)
    .map((each) => plain(each).split(/\s+/).map(RegExp.escape).join(String.raw`\s+`));

  return new RegExp(`(?<!${IN_A_WORD})(?:${choices.join("|")})(?!${IN_A_WORD})`, "giv");
}

/** Strips URLs, which count as citations and not as mentions. */
function proseOf(markdown: string): string {
  return plain(
    markdown
      .replace(/\]\([^)\s]*( "[^"]*")?\)/g, "]")
      .replace(/https?:\/\/\S+/g, "")
      .replace(/\\(?=\W|_)/g, ""),
  );
}

function plain(text: string): string {
  return text.normalize("NFKC").replaceAll("’", "'");
}
