/** Finding events and markets, for tools and browsing alike. */

import type { Http } from "patchbay";
import { z } from "zod";
import { Event, Market, SearchReply } from "./replies";

const ORDERS = {
  trending: { order: "volume24hr", ascending: false },
  volume: { order: "volume", ascending: false },
  liquidity: { order: "liquidity", ascending: false },
  newest: { order: "startDate", ascending: false },
  endingSoon: { order: "endDate", ascending: true },
};

interface Paging {
  page: number;
  limit: number;
}

interface EventPage {
  events: Event[];
  nextPage?: number;
}

export function getEvent(http: Http, id: string): Promise<Event> {
  const path = isSlug(id) ? "/events/slug/{id}" : "/events/{id}";

  return http.get(path, { params: { id }, schema: Event });
}

export function getMarket(http: Http, id: string): Promise<Market> {
  const path = isSlug(id) ? "/markets/slug/{id}" : "/markets/{id}";

  return http.get(path, { params: { id }, schema: Market });
}

export async function searchEvents(
  http: Http,
  { query, includeClosed, page, limit }: Paging & { query: string; includeClosed?: boolean },
): Promise<EventPage> {
  const { events, pagination } = await http.get("/public-search", {
    query: {
      q: query,
      events_status: includeClosed ? undefined : "active",
      keep_closed_markets: includeClosed ? 1 : undefined,
      limit_per_type: limit,
      page,
      search_tags: false,
      search_profiles: false,
    },
    schema: SearchReply,
  });

  return { events: events ?? [], nextPage: pagination?.hasMore ? page + 1 : undefined };
}

export async function listEvents(
  http: Http,
  options: Paging & { sort: keyof typeof ORDERS; closed: boolean; tag?: string },
): Promise<EventPage> {
  const { sort, closed, tag, page, limit } = options;

  const events = await http.get("/events", {
    query: {
      ...ORDERS[sort],
      closed,
      tag_slug: tag,
      // An event stays open past its end date until it is settled, and those would come first.
      end_date_min: sort === "endingSoon" && !closed ? new Date().toISOString() : undefined,
      offset: (page - 1) * limit,
      // The reply does not say whether there is more, so one more is asked for.
      limit: limit + 1,
    },
    schema: z.array(Event),
  });

  return { events: events.slice(0, limit), nextPage: events.length > limit ? page + 1 : undefined };
}

function isSlug(id: string): boolean {
  return !/^\d+$/.test(id);
}
