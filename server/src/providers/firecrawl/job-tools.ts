/** The tools whose work goes on at Firecrawl after the request that starts it. */

import { type Http, PatchbayError, poll, pollStarted, shorten, type Tools } from "patchbay";
import { z } from "zod";
import { maxAgeSeconds, webAddress } from "./page-tools";
import { Crawl, Extraction, StartReply } from "./replies";

const waitSeconds = z.int().min(0).max(100).describe("How long to wait for it to finish");

const maxChars = z.int().min(1).default(4000).describe("Each page's text is cut to this length");

function isOver({ status }: Crawl | Extraction): boolean {
  return ["completed", "failed", "cancelled"].includes(status);
}

function getCrawl(http: Http, id: string, skip?: string): Promise<Crawl> {
  return http.get("/crawl/{id}", { params: { id }, query: { skip }, schema: Crawl });
}

function describeCrawl(crawlId: string, crawl: Crawl, maxChars: number): object {
  const { next, data, ...progress } = crawl;

  // An unfinished crawl always has `next`, so only a finished one says that there are more pages.
  const hasMore = isOver(crawl) && data.length > 0 && next;
  const nextCursor = hasMore ? URL.parse(next)?.searchParams.get("skip") : undefined;

  return {
    crawlId,
    ...progress,
    nextStep: isOver(crawl) ? undefined : "It is not finished. Call firecrawl_get_crawl for more.",
    nextCursor: nextCursor ?? undefined,
    pages: data.map(({ markdown, links, ...page }) => ({
      ...page,
      markdown: markdown && shorten(markdown, maxChars),
    })),
  };
}

export const jobTools: Tools = (tool) => [
  tool({
    name: "firecrawl_crawl_site",
    title: "Crawl a site",
    description:
      "Read a page and the pages below it, following links. Each page costs credits, so for a few known pages use firecrawl_scrape_page.",
    requiresApproval: true,
    destructive: false,
    input: z.object({
      url: webAddress,
      // Without a limit, Firecrawl would read 10,000 pages.
      limit: z.int().min(1).max(1000).default(25).describe("The most pages to read"),
      includePaths: z.array(z.string()).optional().describe("Regular expressions: ^/blog/.*"),
      excludePaths: z.array(z.string()).optional().describe("Regular expressions"),
      maxDiscoveryDepth: z.int().min(0).optional().describe("How many links deep to go"),
      crawlEntireDomain: z.boolean().optional().describe("Also pages that are not below url"),
      maxAgeSeconds,
      maxChars,
      waitSeconds: waitSeconds.default(60),
    }),
    async run({ maxAgeSeconds, maxChars, waitSeconds, ...options }, { http, progress }) {
      const { id } = await http.post("/crawl", {
        json: { ...options, scrapeOptions: { maxAge: maxAgeSeconds * 1000 } },
        schema: StartReply,
      });

      const { state, waitError } = await pollStarted(() => getCrawl(http, id), {
        first: Crawl.parse({ status: "scraping" }),
        isDone: isOver,
        timeoutMs: waitSeconds * 1000,
        onWait: ({ completed = 0 }) => progress(`Crawl ${id} has read ${completed} pages\n`),
      });

      return { waitError, ...describeCrawl(id, state, maxChars) };
    },
  }),

  tool({
    name: "firecrawl_get_crawl",
    title: "Get a crawl's status",
    description: "How far a crawl has come, and the pages that it has read. This costs nothing.",
    readOnly: true,
    input: z.object({
      crawlId: z.string().min(1).describe("From firecrawl_crawl_site"),
      cursor: z.string().regex(/^\d+$/).optional().describe("The nextCursor of the last result"),
      maxChars,
      waitSeconds: waitSeconds.default(0),
    }),
    async run({ crawlId, cursor, maxChars, waitSeconds }, { http }) {
      const ask = (): Promise<Crawl> => getCrawl(http, crawlId, cursor);
      const first = await ask();
      const crawl = await poll(ask, { first, isDone: isOver, timeoutMs: waitSeconds * 1000 });

      return describeCrawl(crawlId, crawl, maxChars);
    },
  }),

  tool({
    name: "firecrawl_extract_data",
    title: "Extract data",
    description:
      "Have Firecrawl's AI gather facts from several pages or a whole site, as JSON. Give urls with a prompt or a schema. To go on waiting for an unfinished one, give its extractId alone.",
    requiresApproval: true,
    destructive: false,
    input: z.object({
      urls: z.array(webAddress).min(1).optional().describe("End one with /* for all below it"),
      prompt: z.string().min(1).optional().describe("What to gather"),
      schema: z.looseObject({}).optional().describe("A JSON Schema for the result"),
      enableWebSearch: z.boolean().optional().describe("Also look beyond these pages"),
      extractId: z.string().min(1).optional(),
      waitSeconds: waitSeconds.default(90),
    }),
    async run({ extractId, waitSeconds, ...json }, { http }) {
      if (extractId ? json.urls : !json.urls || !(json.prompt || json.schema)) {
        throw new PatchbayError(
          "invalid_input",
          "Give either urls with a prompt or a schema, or an extractId alone.",
        );
      }

      const ask = (id: string): Promise<Extraction> =>
        http.get("/extract/{id}", { params: { id }, schema: Extraction });

      const { id, invalidURLs } = extractId
        ? { id: extractId }
        : await http.post("/extract", { json, schema: StartReply });

      const { state, waitError } = await pollStarted(() => ask(id), {
        first: extractId ? await ask(id) : Extraction.parse({ status: "processing" }),
        isDone: isOver,
        timeoutMs: waitSeconds * 1000,
      });

      return {
        extractId: id,
        waitError,
        skippedUrls: invalidURLs?.length ? invalidURLs : undefined,
        nextStep: isOver(state) ? undefined : "It is not finished. Call again with this extractId.",
        ...state,
      };
    },
  }),
];
