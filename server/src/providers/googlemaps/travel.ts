/** How and when someone travels: the arguments that a route and a matrix share. */

import { PatchbayError } from "patchbay";
import { z } from "zod";

const MODES = {
  drive: "DRIVE",
  walk: "WALK",
  bicycle: "BICYCLE",
  transit: "TRANSIT",
  motorcycle: "TWO_WHEELER",
};

const time = z.iso.datetime({ offset: true }).optional();

export const travel = z.object({
  mode: z.enum(["drive", "walk", "bicycle", "transit", "motorcycle"]).default("drive"),
  departAt: time.describe(
    "Such as 2027-03-01T08:30:00+01:00. The default is now. Only transit takes a past time",
  ),
  arriveBy: time.describe("For transit only, in place of departAt"),
  traffic: z
    .boolean()
    .default(false)
    .describe("Allow for traffic when driving, as departAt always does. It costs more"),
  avoid: z
    .array(z.enum(["tolls", "highways", "ferries"]))
    .default([])
    .describe("For drive and motorcycle only"),
});

type Travel = z.output<typeof travel>;

export function toTravelOptions({ mode, departAt, arriveBy, traffic }: Travel): object {
  // Google would ignore it, and the result would look like an answer.
  if (arriveBy && mode !== "transit") refuse("arriveBy", "Only transit takes arriveBy.");
  if (arriveBy && departAt) refuse("arriveBy", "Give departAt or arriveBy, and not both.");

  return {
    travelMode: MODES[mode],
    // Google refuses this for other modes, and refuses a driver's departure time without it.
    routingPreference: isDriven(mode) && (traffic || departAt) ? "TRAFFIC_AWARE" : undefined,
    departureTime: departAt,
    arrivalTime: arriveBy,
  };
}

export function toModifiers({ mode, avoid }: Travel): object | undefined {
  if (avoid.length === 0) return undefined;
  if (!isDriven(mode)) refuse("avoid", "Only drive and motorcycle take avoid.");

  return {
    avoidTolls: avoid.includes("tolls"),
    avoidHighways: avoid.includes("highways"),
    avoidFerries: avoid.includes("ferries"),
  };
}

export function refuse(field: string, message: string): never {
  throw new PatchbayError("invalid_input", message, { field });
}

function isDriven(mode: Travel["mode"]): boolean {
  return mode === "drive" || mode === "motorcycle";
}
