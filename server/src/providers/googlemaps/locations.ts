/** One argument says where something is: a pinned place, a place id, coordinates or an address. */

import { assetRef } from "patchbay";
import { z } from "zod";

const COORDINATES = /^\s*(-?\d+(?:\.\d+)?)\s*,\s*(-?\d+(?:\.\d+)?)\s*$/;

/** Ids have no set form. Unlike a long name, one has a digit, or a capital within a word. */
const PLACE_ID = /^(?=.*(\d|[a-z][A-Z]))[\w-]{23,}$/;

export interface LatLng {
  latitude: number;
  longitude: number;
}

/** In the form that the Routes API takes. */
type Waypoint = { location: { latLng: LatLng } } | { placeId: string } | { address: string };

export const placeRef = assetRef("googlemaps_place", "ChIJ0123456789abcdefghijklm");

export const location = placeRef
  .refine(isOnEarth, "A latitude is from -90 to 90, and a longitude from -180 to 180")
  .describe('A pinned place, a place id, an address, or "latitude,longitude"');

export const language = z
  .string()
  .regex(/^[a-z]{2,3}(-\w+)*$/)
  .optional()
  .describe("The language of the results, such as de or pt-BR");

export function toWaypoint(text: string): Waypoint {
  const latLng = coordinatesIn(text);
  if (latLng) return { location: { latLng } };

  return PLACE_ID.test(text) ? { placeId: text } : { address: text };
}

function coordinatesIn(text: string): LatLng | undefined {
  const match = COORDINATES.exec(text);

  return match ? { latitude: Number(match[1]), longitude: Number(match[2]) } : undefined;
}

function isOnEarth(text: string): boolean {
  const { latitude = 0, longitude = 0 } = coordinatesIn(text) ?? {};

  return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180;
}
