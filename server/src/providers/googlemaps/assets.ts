import { accountHealthy, type Browse, defineAssetType, type Health, type Http } from "patchbay";
import { z } from "zod";
import { masked } from "./field-mask";
import { DetailedPlace, Place } from "./place-replies";

const WEEK_MS = 7 * 24 * 60 * 60 * 1000;

const Ids = z.object({ places: z.array(Place.pick({ id: true })).optional() });

const Listing = z.object({
  places: z.array(Place.pick({ id: true, displayName: true, formattedAddress: true })).default([]),
  nextPageToken: z.string().optional(),
});

const PlaceStatus = DetailedPlace.pick({
  businessStatus: true,
  formattedAddress: true,
  movedPlaceId: true,
});

/** A search for ids alone is free. */
export async function checkKey({ http }: { http: Http }): Promise<Health> {
  await http.post("/places:searchText", {
    json: { textQuery: "London", pageSize: 1 },
    ...masked(Ids),
  });

  return accountHealthy("The key works with the Places API");
}

export const place = defineAssetType({
  id: "place",
  name: "Place",
  namePlural: "Places",
  description: "A business, a landmark or an address",
  icon: "mappin.and.ellipse",
  parent: "account",
  hasSearch: true,
  contentTool: "googlemaps_get_place",

  display: { list: { title: "{{name}}", subtitle: "{{address}}" } },
  fields: [{ key: "address", label: "Address", type: "string" }],
  actions: [
    {
      id: "open",
      label: "Open in Google Maps",
      url: "https://www.google.com/maps/search/?api=1&query={{name}}&query_place_id={{external_id}}",
    },
    {
      id: "directions",
      label: "Directions",
      url: "https://www.google.com/maps/dir/?api=1&destination={{name}}&destination_place_id={{external_id}}",
    },
  ],

  enrich: {
    // Each check is billed, and a business seldom closes.
    intervalMs: WEEK_MS,
    async fetch({ external_id: id }, _client, _token, { http }) {
      const found = await http.get("/places/{id}", { params: { id }, ...masked(PlaceStatus) });

      return {
        address: found.formattedAddress,
        status: found.businessStatus?.toLowerCase(),
        movedToPlaceId: found.movedPlaceId,
      };
    },
  },
  health: {
    rules: [
      { when: ({ movedToPlaceId }) => Boolean(movedToPlaceId), status: "red", reason: "Moved" },
      {
        when: ({ status }) => status === "closed_permanently",
        status: "red",
        reason: "Permanently closed",
      },
      {
        when: ({ status }) => status === "closed_temporarily",
        status: "yellow",
        reason: "Temporarily closed",
      },
      {
        when: ({ status }) => status === "future_opening",
        status: "yellow",
        reason: "Not open yet",
      },
      { when: ({ status }) => status === "operational", status: "green", reason: "In business" },
    ],
    // An address or a park has no business status.
    default: { status: "green", reason: "On the map" },
  },
  preview: { extract: (facts) => facts },
});

export const browse: Browse = async ({ search, cursor }, { http }) => {
  if (!search?.trim()) return { items: [], message: "Search for a place by its name or address." };

  const { places, nextPageToken } = await http.post("/places:searchText", {
    json: { textQuery: search, pageToken: cursor },
    ...masked(Listing),
  });

  return {
    items: places.map(({ id, displayName, formattedAddress: address }) => ({
      id,
      name: displayName?.text ?? address ?? id,
      description: address,
      metadata: { address },
    })),
    nextCursor: nextPageToken,
  };
};
