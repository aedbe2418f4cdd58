import { parseJson } from "patchbay";
import { z } from "zod";

const text = z.string().nullish();
const flag = z.boolean().nullish();
const figure = z.number().nullish();

/** Prices and sizes come as text in some places, and as numbers in others. */
const decimal = z.union([z.number(), z.string().min(1)]).pipe(z.coerce.number());

/** Gamma puts these lists inside strings: `"[\"Yes\", \"No\"]"`. */
function listInText<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return text.transform((json) => parseJson(json || "[]")).pipe(z.array(item));
}

export const Market = z.object({
  id: z.string(),
  slug: text,
  question: text,
  description: text,
  resolutionSource: text,
  endDate: text,
  active: flag,
  closed: flag,
  umaResolutionStatus: text,
  outcomes: listInText(z.string()),
  outcomePrices: listInText(decimal),
  // Over 70 digits long, so never numbers.
  clobTokenIds: listInText(z.string()),
  volumeNum: figure,
  volume24hr: figure,
  liquidityNum: figure,
  oneDayPriceChange: figure,
  oneWeekPriceChange: figure,
});
export type Market = z.output<typeof Market>;

export const Event = z.object({
  id: z.string(),
  slug: text,
  title: text,
  description: text,
  endDate: text,
  closed: flag,
  volume: figure,
  volume24hr: figure,
  liquidity: figure,
  tags: z.array(z.object({ slug: text })).nullish(),
  markets: z.array(Market).nullish(),
});
export type Event = z.output<typeof Event>;

export const SearchReply = z.object({
  events: z.array(Event).nullish(),
  pagination: z.object({ hasMore: flag }).nullish(),
});

const Levels = z.array(z.object({ price: decimal, size: decimal }));

/** Polymarket's documentation and its SDKs disagree on the order of levels. Here the best is first. */
export const Book = z.object({
  bids: Levels.transform((levels) => levels.toSorted((a, b) => b.price - a.price)),
  asks: Levels.transform((levels) => levels.toSorted((a, b) => a.price - b.price)),
});
export type Book = z.output<typeof Book>;

export const History = z.object({
  history: z.array(z.object({ t: z.number(), p: decimal })).nullish(),
});
