/** Finding Actors, and showing them to an AI. */
import type { Http, JsonObject } from "patchbay";
import { getList, type Listing, type Paging } from "./paging";
import { Actor, type Pricing } from "./replies";

/** People write `user/actor`, as the store does. A path takes `user~actor`. */
export function actorInPath(actor: string): string {
  return actor.replace("/", "~");
}

export function searchStore(
  http: Http,
  at: Paging,
  query: { search: string; sortBy?: string },
): Promise<Listing<Actor>> {
  return getList(http, "/store", { item: Actor, at, query });
}

export function listActors(http: Http, at: Paging, onlyMine = false): Promise<Listing<Actor>> {
  const query = { my: onlyMine, sortBy: "stats.lastRunStartedAt", desc: true };

  return getList(http, "/actors", { item: Actor, at, query });
}

export function summarizeActor(actor: Actor): JsonObject {
  const pricing = actor.currentPricingInfo ?? actor.pricingInfos?.findLast(hasBegun);

  return {
    id: actor.id,
    name: `${actor.username}/${actor.name}`,
    title: actor.title,
    description: actor.description,
    notice: actor.notice === "NONE" ? undefined : actor.notice,
    isDeprecated: actor.isDeprecated || undefined,
    monthlyUsers: actor.stats?.totalUsers30Days,
    rating: actor.stats?.actorReviewRating,
    pricing: pricing && describePricing(pricing),
  };
}

function hasBegun({ startedAt }: Pricing): boolean {
  return !startedAt || Date.parse(startedAt) <= Date.now();
}

/** Where a price depends on the plan, that of the free plan is shown. */
function describePricing(pricing: Pricing): JsonObject {
  const events = Object.entries(pricing.pricingPerEvent?.actorChargeEvents ?? {}).map(
    ([key, event]) => [
      event.eventTitle ?? key,
      event.eventPriceUsd ?? event.eventTieredPricingUsd?.FREE?.tieredEventPriceUsd,
    ],
  );

  return {
    model: pricing.pricingModel,
    unit: pricing.unitName,
    usdPerUnit: pricing.pricePerUnitUsd ?? pricing.tieredPricing?.FREE?.tieredPricePerUnitUsd,
    usdPerEvent: events.length > 0 ? Object.fromEntries(events) : undefined,
    lowestMaxCostUsd: pricing.minimalMaxTotalChargeUsd,
  };
}
