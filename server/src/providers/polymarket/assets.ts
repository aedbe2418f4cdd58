import {
  type AssetTypeDefinition,
  type BrowsableItem,
  type Browse,
  type BrowseParams,
  type BrowseResult,
  defineAssetType,
  type Http,
} from "patchbay";
import { pageOfCursor } from "patchbay/http";
import { getEvent, getMarket, listEvents, searchEvents } from "./gamma";
import type { Event } from "./replies";
import { oddsOf, rankedMarkets, summariseEvent, summariseMarket } from "./results";

const EVENTS_PER_PAGE = 20;

const health: AssetTypeDefinition["health"] = {
  rules: [
    { when: ({ status }) => status === "resolved", status: "green", reason: "Resolved" },
    { when: ({ status }) => status === "closed", status: "yellow", reason: "Closed, not resolved" },
    { when: ({ status }) => status === "pending", status: "yellow", reason: "Not open yet" },
  ],
  default: { status: "green", reason: "Open" },
};

export const assetTypes: AssetTypeDefinition[] = [
  defineAssetType({
    id: "event",
    name: "Event",
    namePlural: "Events",
    description: "A group of related markets",
    icon: "calendar",
    hasSearch: true,
    contentTool: "polymarket_get_event",

    display: { list: { title: "{{name}}" }, card: { body: "{{leader}}" } },
    fields: [
      { key: "marketCount", label: "Markets", type: "number" },
      { key: "volumeUsd", label: "Volume (USD)", type: "number" },
      { key: "endsAt", label: "Ends", type: "date" },
    ],
    actions: [
      { id: "open", label: "Open in Polymarket", url: "https://polymarket.com/event/{{slug}}" },
    ],

    enrich: {
      async fetch({ external_id }, _client, _token, { http }) {
        const event = await getEvent(http, external_id);
        const { status, marketCount, volumeUsd, endsAt } = summariseEvent(event);
        const top = rankedMarkets(event).at(0);
        const leader = top && `${top.question} ${oddsOf(top)}`;

        return { slug: event.slug, status, leader, marketCount, volumeUsd, endsAt };
      },
    },
    health,
    preview: { extract: (facts) => facts },
  }),

  defineAssetType({
    id: "market",
    name: "Market",
    namePlural: "Markets",
    description: "One question that is traded",
    icon: "chart.line.uptrend.xyaxis",
    parent: "event",
    hasSearch: true,
    groupByParent: true,
    contentTool: "polymarket_get_market",

    display: { list: { title: "{{name}}", subtitle: "{{odds}}" }, card: { body: "{{odds}}" } },
    fields: [
      { key: "winner", label: "Winner", type: "string" },
      { key: "volumeUsd", label: "Volume (USD)", type: "number" },
      { key: "endsAt", label: "Ends", type: "date" },
    ],
    actions: [
      { id: "open", label: "Open in Polymarket", url: "https://polymarket.com/market/{{slug}}" },
    ],

    enrich: {
      async fetch({ external_id }, _client, _token, { http }) {
        const market = await getMarket(http, external_id);
        const summary = summariseMarket(market);
        const { status, winner, volumeUsd } = summary;
        const { slug, endDate: endsAt } = market;

        return { slug, status, odds: oddsOf(summary), winner, volumeUsd, endsAt };
      },
    },
    health,
    preview: { extract: (facts) => facts },
  }),
];

export const browse: Browse = (params, { http }) =>
  params.type === "event" ? browseEvents(http, params, eventItems) : browseMarkets(http, params);

/** Polymarket searches events alone, so markets are found through theirs. */
async function browseMarkets(http: Http, params: BrowseParams): Promise<BrowseResult> {
  if (!params.parentId) return browseEvents(http, params, marketItems);

  const search = params.search?.toLowerCase() ?? "";
  const items = marketItems(await getEvent(http, params.parentId));

  return { items: items.filter(({ name }) => name.toLowerCase().includes(search)) };
}

async function browseEvents(
  http: Http,
  { search, cursor }: BrowseParams,
  toItems: (event: Event) => BrowsableItem[],
): Promise<BrowseResult> {
  const paging = { page: pageOfCursor(cursor), limit: EVENTS_PER_PAGE };

  const { events, nextPage } = search
    ? await searchEvents(http, { ...paging, query: search })
    : await listEvents(http, { ...paging, sort: "trending", closed: false });

  return { items: events.flatMap(toItems), nextCursor: nextPage?.toString() };
}

function eventItems(event: Event): BrowsableItem[] {
  return [{ id: event.id, name: summariseEvent(event).title, metadata: { slug: event.slug } }];
}

/** The odds are left to the preview: a description is kept when pinned, and would go stale. */
function marketItems(event: Event): BrowsableItem[] {
  return rankedMarkets(event).map(({ id, question }) => ({
    id,
    name: question,
    parentId: event.id,
    parentName: event.title ?? undefined,
  }));
}
