import { assetRef, type Tools } from "patchbay";
import { z } from "zod";
import { getEvent, getMarket, listEvents, searchEvents } from "./gamma";
import type { Event } from "./replies";
import { describeMarket, dollars, rankedMarkets, summariseEvent } from "./results";

const TOP_MARKETS = 3;
const MARKETS_PER_PAGE = 25;

export const marketRef = assetRef("polymarket_market", "512340").describe(
  "The market's id or slug. An event's id will not do: polymarket_get_event lists its markets",
);

const page = z.int().min(1).default(1);
const limit = z.int().min(1).max(25).default(10);

function withTopMarkets(event: Event): object {
  return { ...summariseEvent(event), topMarkets: rankedMarkets(event).slice(0, TOP_MARKETS) };
}

export const marketTools: Tools = (tool) => [
  tool({
    name: "polymarket_search_events",
    title: "Search events",
    description:
      "Find prediction markets on a subject, to learn how likely traders think something is. An event groups related markets, each one question. An outcome's price, from 0 to 1, is its implied probability.",
    readOnly: true,
    input: z.object({
      query: z.string().trim().min(1).describe("A few keywords, such as: fed rate cut"),
      includeClosed: z.boolean().default(false).describe("Also find events that are over"),
      page,
      limit,
    }),
    async run(input, { http }) {
      const { events, nextPage } = await searchEvents(http, input);

      return { events: events.map(withTopMarkets), nextPage };
    },
  }),

  tool({
    name: "polymarket_list_events",
    title: "List events",
    description:
      "List prediction market events with their leading odds: what is trending, largest, newest or ending soon. For a particular subject, use polymarket_search_events.",
    readOnly: true,
    input: z.object({
      tag: z
        .string()
        .trim()
        .toLowerCase()
        .min(1)
        .optional()
        .describe("A tag's slug, such as politics, sports or crypto"),
      sort: z
        .enum(["trending", "volume", "liquidity", "newest", "endingSoon"])
        .default("trending")
        .describe("trending is by volume in the last 24 hours"),
      closed: z.boolean().default(false).describe("List events that are over, and not open ones"),
      page,
      limit,
    }),
    async run(input, { http }) {
      const { events, nextPage } = await listEvents(http, input);

      return { events: events.map(withTopMarkets), nextPage };
    },
  }),

  tool({
    name: "polymarket_get_event",
    title: "Get an event",
    description:
      "One event, with its description and the odds in each of its markets. Open markets come first, from the likeliest down.",
    readOnly: true,
    input: z.object({
      event: assetRef("polymarket_event", "23784").describe(
        "The event's id, or the slug that follows /event/ in its address",
      ),
      page: page.describe(`Of its markets, ${MARKETS_PER_PAGE} to a page`),
    }),
    async run({ event: id, page }, { http }) {
      const event = await getEvent(http, id);
      const markets = rankedMarkets(event);
      const end = page * MARKETS_PER_PAGE;

      return {
        ...summariseEvent(event),
        description: event.description ?? undefined,
        liquidityUsd: dollars(event.liquidity),
        tags: event.tags?.flatMap(({ slug }) => slug ?? []),
        markets: markets.slice(end - MARKETS_PER_PAGE, end),
        nextPage: end < markets.length ? page + 1 : undefined,
      };
    },
  }),

  tool({
    name: "polymarket_get_market",
    title: "Get a market",
    description:
      "One market: its odds, the rules by which it resolves, and its winner once it has. dayChange and weekChange are in the price of its first outcome.",
    readOnly: true,
    input: z.object({ market: marketRef }),
    run: async ({ market }, { http }) => describeMarket(await getMarket(http, market)),
  }),
];
