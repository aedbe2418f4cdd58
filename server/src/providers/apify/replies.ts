/** The parts of Apify's replies that are used. */

import { maybe } from "patchbay/http";
import { z } from "zod";

const text = maybe(z.string());

const number = maybe(z.number());

/** Apify wraps every reply but a dataset's items and a log. */
export function inData<T>(schema: z.ZodType<T>): z.ZodType<T> {
  return z.object({ data: schema }).transform(({ data }) => data);
}

export const User = z.object({ username: z.string() });

const ChargedEvent = z.object({
  eventTitle: text,
  eventPriceUsd: number,
  eventTieredPricingUsd: z.record(z.string(), z.object({ tieredEventPriceUsd: number })).nullish(),
});

export const Pricing = z.object({
  pricingModel: z.string(),
  startedAt: text,
  unitName: text,
  pricePerUnitUsd: number,
  tieredPricing: z.record(z.string(), z.object({ tieredPricePerUnitUsd: number })).nullish(),
  minimalMaxTotalChargeUsd: number,
  pricingPerEvent: z
    .object({ actorChargeEvents: z.record(z.string(), ChargedEvent).nullish() })
    .nullish(),
});

export const Actor = z.object({
  id: z.string(),
  username: z.string(),
  name: z.string(),
  title: text,
  description: text,
  notice: text,
  isDeprecated: z.boolean().nullish(),
  readmeSummary: text,
  stats: z.object({ totalUsers30Days: number, actorReviewRating: number }).nullish(),
  // The store gives the price of today, and an Actor by itself every price that it has had or will.
  currentPricingInfo: Pricing.nullish(),
  pricingInfos: z.array(Pricing).nullish(),
});

export const Build = z.object({
  actorDefinition: z.object({ input: z.looseObject({}).nullish() }).nullish(),
  inputSchema: text,
});

export const Run = z.object({
  id: z.string(),
  actId: z.string(),
  status: z.string(),
  statusMessage: text,
  startedAt: text,
  finishedAt: text,
  usageTotalUsd: number,
  defaultDatasetId: text,
  options: z.object({ maxTotalChargeUsd: number }).nullish(),
});

export const Dataset = z.object({
  id: z.string(),
  name: text,
  itemCount: number,
  modifiedAt: text,
});

export type Pricing = z.output<typeof Pricing>;
export type Actor = z.output<typeof Actor>;
export type Run = z.output<typeof Run>;
