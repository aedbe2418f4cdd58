import type { Tools } from "patchbay";
import { z } from "zod";
import { masked } from "./field-mask";
import { language, location, toWaypoint } from "./locations";
import { Matrix, Route, RouteWithSteps, toRoute, toTravel } from "./route-replies";
import { refuse, toModifiers, toTravelOptions, travel } from "./travel";

/** Google's limit for transit. Other modes allow 625, but each pair is billed. */
const MAX_PAIRS = 100;

const NO_ROUTE = "Google found no route. Check the places, or try another mode or time.";

const locations = z.array(location).min(1).max(25);

export const routeTools: Tools = (tool) => [
  tool({
    name: "googlemaps_get_route",
    title: "Get a route",
    description:
      "The distance and time from one place to another, with any stops between, and directions if asked. To compare several places, use googlemaps_get_route_matrix.",
    readOnly: true,
    input: z.object({
      origin: location,
      destination: location,
      waypoints: z
        .array(location)
        .max(25)
        .default([])
        .describe("Stops on the way, in order. Not for transit. More than 10 cost more"),
      optimizeOrder: z
        .boolean()
        .default(false)
        .describe("Visit the waypoints in the best order. It costs more"),
      ...travel.shape,
      alternatives: z.boolean().default(false).describe("Other routes too, if it has no waypoints"),
      includeSteps: z
        .boolean()
        .optional()
        .describe("Directions, with transit's lines and times. The default is true for transit"),
      language,
    }),
    async run(input, { http }) {
      const isTransit = input.mode === "transit";
      if (isTransit && input.waypoints.length > 0)
        refuse("waypoints", "Transit takes no waypoints. Ask for each leg by itself.");

      const route = (input.includeSteps ?? isTransit) ? RouteWithSteps : Route;

      const { routes } = await http.at("routes").post("/directions/v2:computeRoutes", {
        json: {
          origin: toWaypoint(input.origin),
          destination: toWaypoint(input.destination),
          intermediates: input.waypoints.map(toWaypoint),
          optimizeWaypointOrder: input.optimizeOrder && input.waypoints.length > 1,
          computeAlternativeRoutes: input.alternatives,
          routeModifiers: toModifiers(input),
          languageCode: input.language,
          ...toTravelOptions(input),
        },
        ...masked(z.object({ routes: z.array(route).default([]) })),
      });

      return {
        routes: routes.map((each) => toRoute(each, input)),
        note: routes.length === 0 ? NO_ROUTE : undefined,
      };
    },
  }),

  tool({
    name: "googlemaps_get_route_matrix",
    title: "Compare travel times",
    description: `The distance and time from each origin to each destination, to find the closest or a place to meet. Each pair is billed, and there may be ${MAX_PAIRS}.`,
    readOnly: true,
    input: z.object({ origins: locations, destinations: locations, ...travel.shape }),
    async run(input, { http }) {
      const { origins, destinations } = input;
      const pairs = origins.length * destinations.length;
      if (pairs > MAX_PAIRS)
        refuse("destinations", `That makes ${pairs} pairs, and the limit is ${MAX_PAIRS}.`);

      const routeModifiers = toModifiers(input);

      const elements = await http.at("routes").post("/distanceMatrix/v2:computeRouteMatrix", {
        json: {
          origins: origins.map((each) => ({ waypoint: toWaypoint(each), routeModifiers })),
          destinations: destinations.map((each) => ({ waypoint: toWaypoint(each) })),
          ...toTravelOptions(input),
        },
        ...masked(Matrix),
      });

      // They come in the order in which they were worked out.
      const byPair = new Map(
        elements.map((each) => [`${each.originIndex},${each.destinationIndex}`, each]),
      );

      return {
        rows: origins.map((origin, row) => ({
          origin,
          destinations: destinations.map((destination, column) => ({
            destination,
            ...toTravel(byPair.get(`${row},${column}`)),
          })),
        })),
      };
    },
  }),
];
