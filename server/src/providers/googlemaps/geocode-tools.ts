import type { Http, Query, Tools } from "patchbay";
import { z } from "zod";
import { type LatLng, language } from "./locations";

const Result = z.object({
  place_id: z.string(),
  formatted_address: z.string(),
  geometry: z.object({
    location: z.object({ lat: z.number(), lng: z.number() }),
    location_type: z.string().optional(),
  }),
  address_components: z
    .array(z.object({ long_name: z.string(), types: z.array(z.string()) }))
    .default([]),
  types: z.array(z.string()).default([]),
  partial_match: z.boolean().optional(),
});

const Reply = z.object({ results: z.array(Result) });

interface Address {
  placeId: string;
  address: string;
  location: LatLng;
  type?: string;
  precision?: string;
  partialMatch?: boolean;
  parts: Record<string, string | undefined>;
}

const limit = z.int().min(1).max(20).default(3);

export async function geocode(http: Http, query: Query): Promise<Address[]> {
  const { results } = await http.at("geocoding").get("/json", { query, schema: Reply });

  return results.map(toAddress);
}

function toAddress({ geometry, ...result }: z.output<typeof Result>): Address {
  const part = (type: string): string | undefined =>
    result.address_components.find(({ types }) => types.includes(type))?.long_name;

  return {
    placeId: result.place_id,
    address: result.formatted_address,
    location: { latitude: geometry.location.lat, longitude: geometry.location.lng },
    type: result.types.at(0),
    precision: geometry.location_type?.toLowerCase(),
    partialMatch: result.partial_match,
    parts: {
      number: part("street_number"),
      street: part("route"),
      city: part("locality") ?? part("postal_town"),
      region: part("administrative_area_level_1"),
      postalCode: part("postal_code"),
      country: part("country"),
    },
  };
}

export const geocodeTools: Tools = (tool) => [
  tool({
    name: "googlemaps_geocode_address",
    title: "Geocode an address",
    description:
      "The coordinates, place id and standard form of an address. partialMatch means that Google had to guess. To find a business by name, use googlemaps_search_places.",
    readOnly: true,
    input: z.object({
      address: z.string().trim().min(1),
      country: z
        .string()
        .regex(/^[A-Za-z]{2}$/)
        .optional()
        .describe("Only in this country: two letters, such as GB"),
      language,
      limit,
    }),
    async run({ address, country, language, limit }, { http }) {
      const components = country && `country:${country.toUpperCase()}`;

      return { results: (await geocode(http, { address, components, language })).slice(0, limit) };
    },
  }),

  tool({
    name: "googlemaps_reverse_geocode",
    title: "Find the address at a point",
    description:
      "The addresses at some coordinates, from the most exact to the widest. For the businesses there, use googlemaps_search_nearby.",
    readOnly: true,
    input: z.object({
      latitude: z.number().min(-90).max(90),
      longitude: z.number().min(-180).max(180),
      language,
      limit,
    }),
    async run({ latitude, longitude, language, limit }, { http }) {
      // A very small number would otherwise be written with an exponent.
      const latlng = `${latitude.toFixed(7)},${longitude.toFixed(7)}`;

      return { results: (await geocode(http, { latlng, language })).slice(0, limit) };
    },
  }),
];
