/** The tools that Firecrawl answers at once. */

import type { Tools } from "patchbay";
import { z } from "zod";
import { MapReply, ScrapeReply, SearchReply } from "./replies";

const PERIODS = { hour: "qdr:h", day: "qdr:d", week: "qdr:w", month: "qdr:m", year: "qdr:y" };

export const webAddress = z
  .url({ protocol: /^https?$/, error: "Give a whole address, beginning with https:// or http://" })
  .meta({ examples: ["https://example.com"] });

/** Firecrawl's own default is two days, which is too old for "what does this page say now?". */
export const maxAgeSeconds = z
  .int()
  .min(0)
  .default(3600)
  .describe("How old a cached copy of a page may be. With 0 it is fetched afresh");

export const pageTools: Tools = (tool) => [
  tool({
    name: "firecrawl_scrape_page",
    title: "Read a page",
    description:
      "Read one web page or PDF, with its scripts run. Use it when you know the address. A statusCode of 400 or more means that the content is the site's error page.",
    readOnly: true,
    input: z.object({
      url: webAddress,
      formats: z
        .array(z.enum(["markdown", "summary", "links", "html", "screenshot"]))
        .min(1)
        .default(["markdown"])
        .describe("What to get. A screenshot comes as a link that expires"),
      onlyMainContent: z.boolean().default(true).describe("Leave out menus, headers and footers"),
      waitMs: z.int().min(0).max(30_000).optional().describe("Time for a slow page to fill in"),
      maxAgeSeconds,
    }),
    async run({ url, formats, onlyMainContent, waitMs, maxAgeSeconds }, { http }) {
      const { data } = await http.post("/scrape", {
        json: {
          url,
          formats: formats.map((type) => ({ type })),
          onlyMainContent,
          waitFor: waitMs,
          maxAge: maxAgeSeconds * 1000,
        },
        readOnly: true,
        schema: ScrapeReply,
      });

      return data;
    },
  }),

  tool({
    name: "firecrawl_search_web",
    title: "Search the web",
    description:
      "Search the web, the news or images. Use it when you do not know which page has the answer.",
    readOnly: true,
    input: z.object({
      query: z.string().trim().min(1).max(500).describe('Words, "a phrase" or site:example.com'),
      source: z.enum(["web", "news", "images"]).default("web"),
      limit: z.int().min(1).max(100).default(5),
      freshness: z
        .enum(["hour", "day", "week", "month", "year"])
        .optional()
        .describe("Only web results from the last hour, day and so on"),
      country: z.string().length(2).optional().describe("Such as DE. The default is US"),
      withContent: z
        .boolean()
        .default(false)
        .describe("Also read each page that is found. This is slower, and each costs credits"),
      maxAgeSeconds,
    }),
    async run({ query, source, limit, freshness, country, withContent, maxAgeSeconds }, { http }) {
      const scrapeOptions = { formats: [{ type: "markdown" }], maxAge: maxAgeSeconds * 1000 };

      const { data, warning } = await http.post("/search", {
        json: {
          query,
          sources: [{ type: source }],
          limit,
          tbs: freshness && PERIODS[freshness],
          country: country?.toUpperCase(),
          scrapeOptions: withContent ? scrapeOptions : undefined,
        },
        readOnly: true,
        schema: SearchReply,
      });

      return { warning, results: data[source] ?? [] };
    },
  }),

  tool({
    name: "firecrawl_map_site",
    title: "List a site's pages",
    description:
      "List the addresses of a site's pages, without reading them. Use it to find the page to scrape: it is much cheaper than a crawl.",
    readOnly: true,
    input: z.object({
      url: webAddress,
      query: z.string().optional().describe("Put the pages about this first"),
      includeSubdomains: z.boolean().default(true),
      limit: z.int().min(1).max(5000).default(100),
    }),
    async run({ query, ...options }, { http }) {
      const json = { ...options, search: query };
      const { links } = await http.post("/map", { json, readOnly: true, schema: MapReply });

      return { mayHaveMore: links.length >= json.limit, links };
    },
  }),
];
