import type { Tools } from "patchbay";
import { z } from "zod";
import { findOutcome, getBook, getHistory, type PricePoint, tradedOutcomes } from "./clob";
import { getMarket } from "./gamma";
import { marketRef } from "./market-tools";
import type { Book } from "./replies";

const oneOutcome = z.object({
  market: marketRef,
  outcome: z
    .string()
    .trim()
    .min(1)
    .optional()
    .describe("An outcome's name, such as Yes. The default is the market's first"),
});

/** From the book, so that all four figures are of one moment. The exchange has a request for each. */
function quoteOf({ bids, asks }: Book): object {
  const [bid, ask] = [bids.at(0)?.price, asks.at(0)?.price];
  if (bid === undefined || ask === undefined) return { bid, ask };

  return { bid, ask, midpoint: rounded((bid + ask) / 2), spread: rounded(ask - bid) };
}

/** Worked out before thinning, which may drop a spike. */
function movementOf(points: PricePoint[]): object {
  if (points.length === 0) return { note: "There are no prices in this period." };

  return {
    change: rounded(points[points.length - 1].price - points[0].price),
    low: points.reduce((low, point) => (point.price < low.price ? point : low)),
    high: points.reduce((high, point) => (point.price > high.price ? point : high)),
  };
}

/** Evenly spread, and always with the first and the last. */
function thin(points: PricePoint[], count: number): PricePoint[] {
  if (points.length <= count) return points;

  const step = (points.length - 1) / (count - 1);

  return Array.from({ length: count }, (_, index) => points[Math.round(index * step)]);
}

function rounded(price: number): number {
  return Number(price.toFixed(6));
}

export const priceTools: Tools = (tool) => [
  tool({
    name: "polymarket_get_prices",
    title: "Get live prices",
    description:
      "The live best bid, best ask, midpoint and spread of each outcome of an open market. Use it when the odds must be current. With a wide spread, the midpoint says little.",
    readOnly: true,
    input: z.object({ market: marketRef }),
    async run(input, { http }) {
      const market = await getMarket(http, input.market);

      const quotes = tradedOutcomes(market).map(async (outcome) => ({
        name: outcome.name,
        ...quoteOf(await getBook(http, outcome)),
      }));

      return { question: market.question, outcomes: await Promise.all(quotes) };
    },
  }),

  tool({
    name: "polymarket_get_order_book",
    title: "Get an order book",
    description:
      "The offers to buy and sell one outcome of an open market, best first, with sizes in shares. Use it to judge how much could be traded at a price.",
    readOnly: true,
    input: oneOutcome.extend({
      depth: z.int().min(1).max(100).default(10).describe("How many prices on each side"),
    }),
    async run(input, { http }) {
      const market = await getMarket(http, input.market);
      const outcome = findOutcome(market, input.outcome);
      const book = await getBook(http, outcome);

      return {
        question: market.question,
        outcome: outcome.name,
        ...quoteOf(book),
        bids: book.bids.slice(0, input.depth),
        asks: book.asks.slice(0, input.depth),
        totalLevels: { bids: book.bids.length, asks: book.asks.length },
      };
    },
  }),

  tool({
    name: "polymarket_get_price_history",
    title: "Get price history",
    description:
      "How the price of one outcome has moved: its change, low and high, and evenly spread points. Use it to see a trend, or when the odds turned.",
    readOnly: true,
    input: oneOutcome.extend({
      period: z
        .enum(["hour", "day", "week", "month", "all"])
        .optional()
        .describe("Counted back from now. The default is month, or all for a closed market"),
      maxPoints: z.int().min(2).max(200).default(40),
    }),
    async run(input, { http }) {
      const market = await getMarket(http, input.market);
      const outcome = findOutcome(market, input.outcome);
      const period = input.period ?? (market.closed ? "all" : "month");
      const points = await getHistory(http, outcome, period);

      return {
        question: market.question,
        outcome: outcome.name,
        period,
        ...movementOf(points),
        points: thin(points, input.maxPoints),
      };
    },
  }),
];
