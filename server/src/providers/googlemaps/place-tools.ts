import { type Http, PatchbayError, quote, type Tools } from "patchbay";
import { z } from "zod";
import { masked } from "./field-mask";
import { geocode } from "./geocode-tools";
import { type LatLng, language, location, placeRef, toWaypoint } from "./locations";
import {
  DetailedPlace,
  Place,
  Position,
  RatedPlace,
  ReviewedPlace,
  toPlace,
} from "./place-replies";

const placeType = z.string().regex(/^[a-z_]+$/);

const search = z.object({
  radiusMeters: z.int().min(1).max(50_000).default(2000).describe("Around near"),
  nearestFirst: z.boolean().default(false),
  includeRatings: z
    .boolean()
    .default(false)
    .describe("Adds each place's rating, price and whether it is open now. It costs more"),
  limit: z.int().min(1).max(20).default(10),
  language,
});

/** The searches take only coordinates, so anything else costs one more request. */
async function centreOf(http: Http, near: string): Promise<LatLng> {
  const waypoint = toWaypoint(near);
  if ("location" in waypoint) return waypoint.location.latLng;

  const found =
    "placeId" in waypoint
      ? await http.get("/places/{placeId}", {
          params: waypoint,
          ...masked(z.object({ location: Position.optional() })),
        })
      : (await geocode(http, waypoint)).at(0);

  if (found?.location) return found.location;

  throw new PatchbayError("invalid_input", `Google Maps cannot find ${quote(near)}.`, {
    field: "near",
    suggestion: "Add the town and the country, or give coordinates.",
  });
}

export const placeTools: Tools = (tool) => [
  tool({
    name: "googlemaps_search_places",
    title: "Search for places",
    description:
      'Find businesses and landmarks by name or description, such as "vegan ramen in Leeds". Say where, in the query or in near, or Google goes by the location of the server.',
    readOnly: true,
    input: z.object({
      query: z.string().trim().min(1),
      near: location.optional().describe(`Prefer places around here. ${location.description}`),
      type: placeType.optional().describe("A Google place type, such as restaurant"),
      openNow: z.boolean().optional().describe("Only places that are open now"),
      minRating: z.number().min(0).max(5).multipleOf(0.5).optional(),
      ...search.shape,
      cursor: z
        .string()
        .optional()
        .describe("The nextCursor of the page before. Keep every other argument the same"),
    }),
    async run(input, { http }) {
      const center = input.near && (await centreOf(http, input.near));
      const places = z.array(input.includeRatings ? RatedPlace : Place).default([]);

      const reply = await http.post("/places:searchText", {
        json: {
          textQuery: input.query,
          locationBias: center && { circle: { center, radius: input.radiusMeters } },
          includedType: input.type,
          openNow: input.openNow,
          minRating: input.minRating,
          rankPreference: input.nearestFirst ? "DISTANCE" : undefined,
          languageCode: input.language,
          pageSize: input.limit,
          pageToken: input.cursor,
        },
        ...masked(z.object({ places, nextPageToken: z.string().optional() })),
      });

      return { places: reply.places.map(toPlace), nextCursor: reply.nextPageToken };
    },
  }),

  tool({
    name: "googlemaps_search_nearby",
    title: "Find places nearby",
    description:
      "The most popular or the nearest places of some types, strictly within a radius. It has no further pages: for more than 20, or to search by words, use googlemaps_search_places.",
    readOnly: true,
    input: z.object({
      near: location,
      types: z
        .array(placeType)
        .max(50)
        .optional()
        .describe("Google place types, such as cafe, pharmacy or gas_station. The default is all"),
      ...search.shape,
    }),
    async run(input, { http }) {
      const center = await centreOf(http, input.near);
      const places = z.array(input.includeRatings ? RatedPlace : Place).default([]);

      const reply = await http.post("/places:searchNearby", {
        json: {
          locationRestriction: { circle: { center, radius: input.radiusMeters } },
          includedTypes: input.types,
          rankPreference: input.nearestFirst ? "DISTANCE" : "POPULARITY",
          languageCode: input.language,
          maxResultCount: input.limit,
        },
        ...masked(z.object({ places })),
      });

      return { places: reply.places.map(toPlace) };
    },
  }),

  tool({
    name: "googlemaps_get_place",
    title: "Get a place",
    description:
      "One place's opening hours for the next seven days, phone number, website and rating. Find its id with googlemaps_search_places.",
    readOnly: true,
    input: z.object({
      place: placeRef.describe("A pinned place or a place id"),
      includeReviews: z
        .boolean()
        .default(false)
        .describe("Adds a summary and up to five reviews. It costs more"),
      language,
    }),
    async run({ place, includeReviews, language }, { http }) {
      const reply = await http.get("/places/{place}", {
        params: { place },
        query: { languageCode: language },
        ...masked(includeReviews ? ReviewedPlace : DetailedPlace),
      });

      return toPlace(reply);
    },
  }),
];
