/** The parts of Firecrawl's replies that are used. */

import { maybe } from "patchbay/http";
import { z } from "zod";

const text = maybe(z.string());

const count = z.number().optional();

/** A tag that a page repeats comes as a list. */
const tag = z.union([text, z.array(z.string()).transform((values) => values.at(0))]).optional();

const Page = z
  .object({
    metadata: z
      .object({ title: tag, url: text, sourceURL: text, statusCode: count, error: text })
      .optional(),
    warning: text,
    summary: text,
    screenshot: text,
    markdown: text,
    html: text,
    links: z.array(z.string()).optional(),
  })
  .transform(({ metadata, ...content }) => ({
    url: metadata?.url ?? metadata?.sourceURL,
    title: metadata?.title,
    // Firecrawl reads a site's error page like any other, so the status is the only sign of one.
    statusCode: metadata?.statusCode,
    error: metadata?.error,
    ...content,
  }));

const Link = z.object({ url: text, title: text, description: text });

export const ScrapeReply = z.object({ data: Page });

export const SearchReply = z.object({
  warning: text,
  data: z.object({
    web: z.array(Link.extend({ markdown: text })).optional(),
    news: z
      .array(z.object({ url: text, title: text, snippet: text, date: text, markdown: text }))
      .optional(),
    images: z.array(z.object({ url: text, title: text, imageUrl: text })).optional(),
  }),
});

export const MapReply = z.object({ links: z.array(Link) });

export const StartReply = z.object({ id: z.string(), invalidURLs: z.array(z.string()).nullish() });

export const Crawl = z.object({
  status: z.string(),
  error: text,
  completed: count,
  total: count,
  creditsUsed: count,
  next: text,
  data: z.array(Page).default([]),
});

export const Extraction = z.object({
  status: z.string(),
  error: text,
  data: z.unknown().optional(),
});

export const CreditsReply = z.object({ data: z.object({ remainingCredits: z.number() }) });

export type Crawl = z.output<typeof Crawl>;
export type Extraction = z.output<typeof Extraction>;
