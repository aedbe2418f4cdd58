import { shorten } from "patchbay";
import { z } from "zod";
import type { RawSource } from "./engine-types";

/** Field names follow OneGlanse, since hooks written for it return this shape. */
export const Source = z.object({
  url: z.string(),
  title: z.string().nullish(),
  cited_text: z.string().nullish(),
  domain: z.string().nullish(),
});
export type Source = z.infer<typeof Source>;

export interface SourceView {
  url: string;
  title: string;
  domain: string;
  citedText?: string;
}

const MOST_SOURCES = 100;

/** Deduplicates by key, keeps only http(s) URLs, and drops fragments and `utm_` parameters. */
export function buildSources(
  raw: RawSource[],
  keyOf: (url: string, title: string, citedText: string) => string = (url, title) =>
    `${url}|${title}`,
): Source[] {
  const sources = new Map<string, Source>();

  for (const { rawHref, title, citedText } of raw) {
    const url = URL.parse(rawHref);
    if (!url || !/^https?:$/.test(url.protocol)) continue;

    url.hash = "";
    for (const name of [...url.searchParams.keys()])
      if (name.startsWith("utm_")) url.searchParams.delete(name);

    const domain = url.hostname.replace(/^www\./, "");
    sources.getOrInsert(keyOf(url.href, title || domain, citedText), {
      url: url.href,
      title: title || domain,
      cited_text: citedText,
      domain,
    });
  }

  return [...sources.values()];
}

/** A page that is cited twice is one source, whichever key its hook chose. */
export function toSourceViews(sources: Source[]): SourceView[] {
  const raw = sources.map(({ url, title, cited_text }) => ({
    rawHref: url,
    title: title ?? "",
    citedText: cited_text ?? "",
  }));

  return buildSources(raw, (url) => url)
    .slice(0, MOST_SOURCES)
    .map(({ url, title, domain, cited_text }) => ({
      url,
      title: shorten(title ?? "", 200),
      domain: domain ?? "",
      citedText: cited_text ? shorten(cited_text, 500) : undefined,
    }));
}
