import type { Tools } from "patchbay";
import { z } from "zod";

const LAST_PAGE = 10;

const FRESHNESS = { day: "pd", week: "pw", month: "pm", year: "py" };

const search = z.object({
  query: z
    .string()
    .trim()
    .min(1)
    .max(400)
    .refine((query) => query.split(/\s+/).length <= 50, "Brave takes at most 50 words")
    .describe("What to search for, in at most 50 words"),
  country: z
    .string()
    .regex(/^([A-Za-z]{2}|ALL)$/)
    .optional()
    .describe("Two letters, such as DE, or ALL. The default is US"),
  language: z.string().min(2).optional().describe("The language of the results, such as de"),
});

const pagedSearch = search.extend({
  page: z.int().min(1).max(LAST_PAGE).default(1),
  freshness: z
    .string()
    .regex(/^(day|week|month|year|\d{4}-\d\d-\d\dto\d{4}-\d\d-\d\d)$/)
    .optional()
    .describe(
      "Only from the last day, week, month or year, or from a range such as 2026-01-01to2026-02-01",
    ),
  safesearch: z.enum(["off", "moderate", "strict"]).optional(),
});

const text = z.string().nullish();

const Pages = z.array(z.object({ title: text, url: z.string(), description: text, age: text }));

const Query = z.object({ altered: text, more_results_available: z.boolean().nullish() }).optional();

const WebReply = z.object({ query: Query, web: z.object({ results: Pages }).optional() });

const NewsReply = z.object({ query: Query, results: Pages.default([]) });

const ImageReply = z.object({
  results: z
    .array(
      z.object({
        title: text,
        url: text,
        thumbnail: z.object({ src: text }).nullish(),
        properties: z
          .object({ url: text, width: z.number().nullish(), height: z.number().nullish() })
          .nullish(),
      }),
    )
    .default([]),
});

type Search = z.output<typeof search> & Partial<z.output<typeof pagedSearch>> & { limit: number };

function toQuery({
  query,
  country,
  language,
  limit,
  safesearch,
  page,
  freshness,
}: Search): Record<string, string | number | undefined> {
  return {
    q: query,
    country: country?.toUpperCase(),
    search_lang: language,
    count: limit,
    safesearch,
    // Brave's offset counts pages from zero, not results.
    offset: page && page - 1,
    freshness: Object.entries(FRESHNESS).find(([word]) => word === freshness)?.[1] ?? freshness,
  };
}

function toResults(
  results: z.output<typeof Pages>,
  query: z.output<typeof Query>,
  page: number,
  hasMore: boolean,
): object {
  return {
    searchedFor: query?.altered ?? undefined,
    results,
    nextPage: hasMore && page < LAST_PAGE ? page + 1 : undefined,
  };
}

export const tools: Tools = (tool) => [
  tool({
    name: "brave_search_web",
    title: "Search the web",
    description: "Search the web. Gives the title, address and a snippet of each page.",
    readOnly: true,
    input: pagedSearch.extend({ limit: z.int().min(1).max(20).default(10) }),
    async run(input, { http }) {
      const { web, query } = await http.get("/web/search", {
        query: { ...toQuery(input), result_filter: "web,query", text_decorations: false },
        schema: WebReply,
      });

      return toResults(
        web?.results ?? [],
        query,
        input.page,
        query?.more_results_available ?? false,
      );
    },
  }),

  tool({
    name: "brave_search_news",
    title: "Search the news",
    description: "Search news articles. Gives the title, address, age and a snippet of each.",
    readOnly: true,
    input: pagedSearch.extend({ limit: z.int().min(1).max(50).default(10) }),
    async run(input, { http }) {
      const { results, query } = await http.get("/news/search", {
        query: toQuery(input),
        schema: NewsReply,
      });

      return toResults(
        results,
        query,
        input.page,
        query?.more_results_available ?? results.length === input.limit,
      );
    },
  }),

  tool({
    name: "brave_search_images",
    title: "Search for images",
    description:
      "Search for images. Gives the address and size of each, and the page that shows it.",
    readOnly: true,
    input: search.extend({
      limit: z.int().min(1).max(200).default(10),
      safesearch: z.enum(["off", "strict"]).optional(),
    }),
    async run(input, { http }) {
      const { results } = await http.get("/images/search", {
        query: toQuery(input),
        schema: ImageReply,
      });

      return {
        results: results.map(({ title, url, thumbnail, properties }) => ({
          title,
          imageUrl: properties?.url,
          width: properties?.width,
          height: properties?.height,
          thumbnailUrl: thumbnail?.src,
          pageUrl: url,
        })),
      };
    },
  }),
];
