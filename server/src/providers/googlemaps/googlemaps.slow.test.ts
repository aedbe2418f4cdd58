import { describe, expect, test } from "bun:test";
import { DUMMY_KEY } from "patchbay/test";
import { testWithData } from "../../../test/support/needs";
import { hasSpecs } from "../../../test/support/vendors/files";
import { discovery, openApi, proto } from "../../../test/support/vendors/formats";
import { testNothingIsLeftOut, useVendor } from "../../../test/support/vendors/vendor";

const GEOCODE = "GET /maps/api/geocode/json";
const SEARCH = "POST /v1/places:searchText";
const NEARBY = "POST /v1/places:searchNearby";
const DETAILS = "GET /v1/places/{id}";
const ROUTE = "POST /directions/v2:computeRoutes";
const MATRIX = "POST /distanceMatrix/v2:computeRouteMatrix";

const ID = "ChIJquayCafe0123456789abcde";
const HULL = { latitude: 53.74, longitude: -0.33 };
const TRIP = { origin: "Hull", destination: "York" };

const named = { id: ID, displayName: { text: "Quay Café" }, formattedAddress: "1 Quay St, Hull" };
const NAMED = { placeId: ID, name: "Quay Café", address: "1 Quay St, Hull" };

const geocoded = {
  place_id: ID,
  formatted_address: "1 Quay St, Hull",
  geometry: { location: { lat: 53.74, lng: -0.33 }, location_type: "ROOFTOP" },
  address_components: [{ long_name: "Hull", types: ["postal_town"] }],
  types: ["street_address"],
  partial_match: true,
};

const described = [
  discovery("google-maps/places.v1.json"),
  openApi("google-maps/google-maps-platform-openapi3.json.gz"),
  proto("google-maps/proto/google/maps/routing/v2/routes_service.proto", {
    server: "https://routes.googleapis.com",
    folder: "google-maps/proto",
  }),
].map((read) => {
  let description = null;

  return () => (description ??= read());
});

const maskOf = ({ headers }) => headers["x-goog-fieldmask"]?.split(",") ?? [];

function isDescribed(request, path) {
  const description = described.map((read) => read()).find((each) => each.find(request));

  const propertiesOf = (given) => {
    const schema = description.schemas.resolve(given);

    return schema.items ? propertiesOf(schema.items) : schema.properties;
  };

  const reply = description.find(request).replies[200];

  return Boolean(path.split(".").reduce((schema, key) => propertiesOf(schema)?.[key], reply));
}

function pathsIn(value, path = []) {
  if (Array.isArray(value)) return value.flatMap((item) => pathsIn(item, path));
  if (typeof value !== "object") return [path.join(".")];

  return Object.entries(value).flatMap(([key, inner]) => pathsIn(inner, [...path, key]));
}

function maskViolations(request, reply) {
  const mask = maskOf(request);
  const unknown = hasSpecs ? mask.filter((path) => !isDescribed(request, path)) : [];
  const unasked = pathsIn(reply).filter((path) => !mask.includes(path));

  return [
    ...(mask.length === 0 ? ["there is no field mask"] : []),
    ...unknown.map((path) => `${path} is not in the description`),
    ...unasked.map((path) => `${path} is not in the mask`),
  ];
}

/** An answer of Places or Routes, which need a mask and give nothing outside it. */
const withinMask = (reply) => (request) => {
  expect(maskViolations(request, reply)).toEqual([]);

  return reply;
};

describe("Google Maps", () => {
  const vendor = useVendor({ providerId: "googlemaps", described });

  const result = async (name, input) => (await vendor.scene()).result(`googlemaps_${name}`, input);
  const last = () => vendor.requests.at(-1);

  test("an address is geocoded, with its parts and a warning of a guess", async () => {
    vendor.answer({ [GEOCODE]: { status: "OK", results: [geocoded, geocoded] } });

    const input = { address: "1 Quay St & Dock #2", country: "gb", limit: 1 };

    expect((await result("geocode_address", input)).results).toEqual([
      {
        placeId: ID,
        address: "1 Quay St, Hull",
        location: HULL,
        type: "street_address",
        precision: "rooftop",
        partialMatch: true,
        parts: { city: "Hull" },
      },
    ]);
    expect(last().query).toEqual({
      address: input.address,
      components: "country:GB",
      key: DUMMY_KEY,
    });
  });

  test("a point with no address is an empty list, and no failure", async () => {
    vendor.answer({ [GEOCODE]: { status: "ZERO_RESULTS", results: [] } });

    expect(await result("reverse_geocode", { latitude: 1e-7, longitude: -30 })).toEqual({
      results: [],
    });
    expect(last().query.latlng).toBe("0.0000001,-30.0000000");
  });

  test.each([
    ["REQUEST_DENIED", "The provided API key is invalid.", "credential_rejected", 1],
    ["REQUEST_DENIED", "This API is not activated.", "service_refused", 1],
    ["OVER_DAILY_LIMIT", "No billing.", "service_refused", 1],
    ["OVER_QUERY_LIMIT", "Too many.", "service_rate_limited", 3],
    ["UNKNOWN_ERROR", "It broke.", "service_error", 3],
  ])("%s inside a 200 is a failure: %s", async (status, error_message, code, attempts) => {
    const reply = { status, error_message, results: [] };
    vendor.answer({ [GEOCODE]: Response.json(reply, { headers: { "retry-after": "0" } }) });

    const scene = await vendor.scene();
    const { error } = await scene.call("googlemaps_geocode_address", { address: "Hull" });

    expect(error).toMatchObject({ code, message: expect.stringContaining(error_message) });
    expect(vendor.requests).toHaveLength(attempts);
  });

  test("a text search pages with the same parameters, and asks for no ratings", async () => {
    const scene = await vendor.scene();
    const input = { query: "café", near: "53.74, -0.33", openNow: true, minRating: 4.5 };

    const places = [{ ...named, location: { latitude: 51.48 } }];
    vendor.answer({ [SEARCH]: withinMask({ places, nextPageToken: "p2" }) });

    expect(await scene.result("googlemaps_search_places", input)).toEqual({
      places: [{ ...NAMED, location: { latitude: 51.48, longitude: 0 } }],
      nextCursor: "p2",
    });

    vendor.answer({ [SEARCH]: withinMask({}) });
    const second = await scene.result("googlemaps_search_places", { ...input, cursor: "p2" });

    expect(second).toEqual({ places: [] });
    expect(last().json).toEqual({ ...vendor.requests[0].json, pageToken: "p2" });
    expect(last().json).toEqual({
      textQuery: "café",
      locationBias: { circle: { center: HULL, radius: 2000 } },
      openNow: true,
      minRating: 4.5,
      pageSize: 10,
      pageToken: "p2",
    });
    expect(maskOf(last()).join()).not.toMatch(/rating|price|hours/i);
  });

  test("a nearby search finds its centre from an address or a place id", async () => {
    const rated = { ...named, rating: 4.4, priceLevel: "PRICE_LEVEL_MODERATE" };
    vendor.answer({
      [GEOCODE]: { status: "OK", results: [geocoded] },
      [DETAILS]: withinMask({ location: HULL }),
      [NEARBY]: withinMask({ places: [rated] }),
    });

    for (const near of ["Quay St", ID]) {
      const input = { near, types: ["cafe"], nearestFirst: true, includeRatings: true };

      expect(await result("search_nearby", input)).toEqual({
        places: [{ ...NAMED, rating: 4.4, price: "moderate" }],
      });
      expect(last().json).toEqual({
        locationRestriction: { circle: { center: HULL, radius: 2000 } },
        includedTypes: ["cafe"],
        rankPreference: "DISTANCE",
        maxResultCount: 10,
      });
    }

    expect(vendor.requests[0].query.address).toBe("Quay St");
    expect(maskOf(vendor.requests[2])).toEqual(["location.latitude", "location.longitude"]);
  });

  test("a centre that cannot be found stops the search", async () => {
    vendor.answer({ [GEOCODE]: { status: "ZERO_RESULTS", results: [] } });

    const { error } = await (await vendor.scene()).call("googlemaps_search_nearby", { near: "Zz" });

    expect(error).toMatchObject({ field: "near", message: 'Google Maps cannot find "Zz".' });
  });

  test("a place has its hours, reviews only when asked, and an id that stays one segment", async () => {
    const currentOpeningHours = { openNow: false, weekdayDescriptions: ["Monday: Closed"] };
    vendor.answer({ [DETAILS]: withinMask({ ...named, currentOpeningHours }) });

    expect(await result("get_place", { place: "../x", language: "de" })).toEqual({
      ...NAMED,
      openNow: false,
      hours: ["Monday: Closed"],
    });
    expect(last()).toMatchObject({ path: "/v1/places/..%2Fx", query: { languageCode: "de" } });
    expect(maskOf(last()).join()).not.toMatch(/reviews|editorial/);

    const review = { rating: 5, text: { text: "Good" }, authorAttribution: { displayName: "Al" } };
    vendor.answer({ [DETAILS]: withinMask({ ...named, reviews: [review] }) });

    expect((await result("get_place", { place: ID, includeReviews: true })).reviews).toEqual([
      { author: "Al", rating: 5, text: "Good" },
    ]);
  });

  test("a drive takes every kind of location, and its legs follow the better order", async () => {
    const legs = [{ distanceMeters: 900, duration: "90s" }, {}, {}];
    const route = { description: "A63", duration: "754s", legs };
    vendor.answer({
      [ROUTE]: withinMask({ routes: [{ ...route, optimizedIntermediateWaypointIndex: [1, 0] }] }),
    });

    const town = "Saint-Germain-de-Tallevende";
    const { routes } = await result("get_route", {
      origin: "53.74,-0.33",
      waypoints: [town, ID],
      destination: "York",
      optimizeOrder: true,
      departAt: "2031-03-01T08:30:00+01:00",
      avoid: ["tolls"],
    });

    expect(routes).toMatchObject([{ via: "A63", minutes: 12.6 }]);
    expect(routes[0].legs).toEqual([
      { from: "53.74,-0.33", to: ID, distanceMeters: 900, minutes: 1.5 },
      { from: ID, to: town, distanceMeters: 0, minutes: 0 },
      { from: town, to: "York", distanceMeters: 0, minutes: 0 },
    ]);
    expect(last().json).toMatchObject({
      origin: { location: { latLng: HULL } },
      intermediates: [{ address: town }, { placeId: ID }],
      optimizeWaypointOrder: true,
      routingPreference: "TRAFFIC_AWARE",
      departureTime: "2031-03-01T08:30:00+01:00",
      routeModifiers: { avoidTolls: true, avoidFerries: false },
    });
    expect(maskOf(last()).join()).not.toContain("steps");
  });

  test("transit gives its steps with lines and stops, and never asks for traffic", async () => {
    const arriveBy = "2031-03-01T09:00:00Z";
    const step = {
      distanceMeters: 60,
      navigationInstruction: { instructions: "Bus to York" },
      transitDetails: {
        transitLine: { name: "East Express", nameShort: "X4" },
        stopDetails: { departureStop: { name: "Quay" }, arrivalTime: arriveBy },
      },
    };
    vendor.answer({ [ROUTE]: withinMask({ routes: [{ legs: [{ steps: [step] }] }] }) });

    const input = { ...TRIP, mode: "transit", arriveBy, traffic: true };

    expect((await result("get_route", input)).routes[0].legs[0].steps).toEqual([
      {
        instruction: "Bus to York",
        distanceMeters: 60,
        transit: { line: "X4", from: "Quay", arrivesAt: arriveBy },
      },
    ]);
    expect(last().json).toMatchObject({ travelMode: "TRANSIT", arrivalTime: arriveBy });
    expect(last().json).not.toHaveProperty("routingPreference");
  });

  test("a matrix is put in order, and each pair fails by itself", async () => {
    vendor.answer({
      [MATRIX]: withinMask([
        { originIndex: 1, status: { code: 5, message: "Not found." } },
        { destinationIndex: 1, status: {}, condition: "ROUTE_NOT_FOUND" },
        { status: {}, condition: "ROUTE_EXISTS", distanceMeters: 800, duration: "120s" },
      ]),
    });

    const input = { origins: ["A", "B"], destinations: ["C", "D"], avoid: ["ferries"] };
    const { rows } = await result("get_route_matrix", input);

    expect(rows.map(({ origin }) => origin)).toEqual(["A", "B"]);
    expect(rows.flatMap(({ destinations }) => destinations)).toEqual([
      { destination: "C", distanceMeters: 800, minutes: 2 },
      { destination: "D", error: "There is no route." },
      { destination: "C", error: "Not found." },
      { destination: "D", error: "Google gave no answer for this pair." },
    ]);
    expect(last().json.origins[1]).toMatchObject({
      waypoint: { address: "B" },
      routeModifiers: { avoidFerries: true },
    });
    expect(last().json).not.toHaveProperty("routingPreference");
  });

  test("a matrix that breaks off is a failure, and is not paid for twice", async () => {
    // No description has this item, so it goes as plain text.
    const broken = JSON.stringify([{ condition: "ROUTE_EXISTS" }, { error: { message: "Lost." } }]);
    vendor.answer({ [MATRIX]: new Response(broken) });

    const input = { origins: ["A"], destinations: ["B", "C"] };
    const { error } = await (await vendor.scene()).call("googlemaps_get_route_matrix", input);

    expect(error).toMatchObject({ code: "service_error", message: expect.stringMatching(/Lost/) });
    expect(vendor.requests).toHaveLength(1);
  });

  test("what Google would refuse or ignore is refused here, by field and unbilled", async () => {
    const scene = await vendor.scene();
    const at = "2031-03-01T09:00:00Z";
    const many = Array(11).fill("Hull");

    const wrong = [
      ["get_route", { ...TRIP, origin: "91,0" }, "origin"],
      ["get_route", { ...TRIP, arriveBy: at }, "arriveBy"],
      ["get_route", { ...TRIP, mode: "transit", arriveBy: at, departAt: at }, "arriveBy"],
      ["get_route", { ...TRIP, departAt: "2031-03-01T09:00:00" }, "departAt"],
      ["get_route", { ...TRIP, mode: "transit", waypoints: ["Selby"] }, "waypoints"],
      ["get_route", { ...TRIP, mode: "walk", avoid: ["tolls"] }, "avoid"],
      ["get_route_matrix", { origins: many, destinations: many }, "destinations"],
      ["search_places", { query: "x", limit: 21 }, "limit"],
    ];

    for (const [name, input, field] of wrong) {
      const { error } = await scene.call(`googlemaps_${name}`, input);
      expect(error).toMatchObject({ code: "invalid_input", field });
    }

    expect(vendor.requests).toEqual([]);
  });

  test("browsing waits for a search, and a pinned place is an origin by its name", async () => {
    const scene = await vendor.scene();

    expect((await scene.browse("place")).message).toContain("Search for a place");
    expect(vendor.requests).toEqual([]);

    vendor.answer({ [SEARCH]: withinMask({ nextPageToken: "p2" }) });
    const { nextCursor: cursor } = await scene.browse("place", { search: "quay" });

    vendor.answer({ [SEARCH]: withinMask({ places: [named] }) });
    await scene.pin((await scene.browse("place", { search: "quay", cursor })).items[0]);
    expect(last().json).toEqual({ textQuery: "quay", pageToken: "p2" });

    vendor.answer({ [ROUTE]: withinMask({}), [MATRIX]: withinMask([]) });
    const { note } = await scene.result("googlemaps_get_route", { ...TRIP, origin: "Quay Café" });

    expect(note).toContain("no route");
    expect(last().json).toMatchObject({
      origin: { placeId: ID },
      destination: { address: "York" },
    });

    const input = { origins: ["York"], destinations: ["Quay Café"] };
    await scene.result("googlemaps_get_route_matrix", input);
    expect(last().json.destinations).toEqual([{ waypoint: { placeId: ID } }]);
  });

  test("a place's health is its business status, for which little is asked", async () => {
    const scene = await vendor.scene();
    const pinned = await scene.pin({ type: "place", id: ID, name: "Quay Café" });

    const states = [
      [{}, "green", "On the map"],
      [{ businessStatus: "OPERATIONAL" }, "green", "In business"],
      [{ businessStatus: "FUTURE_OPENING" }, "yellow", "Not open yet"],
      [{ businessStatus: "CLOSED_TEMPORARILY" }, "yellow", "Temporarily closed"],
      [{ businessStatus: "CLOSED_PERMANENTLY" }, "red", "Permanently closed"],
      [{ businessStatus: "CLOSED_PERMANENTLY", movedPlaceId: "new" }, "red", "Moved"],
    ];

    for (const [state, status, reason] of states) {
      vendor.answer({ [DETAILS]: withinMask({ formattedAddress: "Hull", ...state }) });

      expect(await scene.check(pinned)).toMatchObject({
        health: { status, reason },
        preview: { address: "Hull" },
      });
    }

    expect(maskOf(last()).sort()).toEqual(["businessStatus", "formattedAddress", "movedPlaceId"]);
  });

  test("the account's check asks for ids alone, and a bad key's 400 turns it red", async () => {
    const scene = await vendor.scene();
    const [account] = await scene.assets();

    vendor.answer({ [SEARCH]: withinMask({ places: [{ id: ID }] }) });
    expect((await scene.check(account)).health.status).toBe("green");
    expect(maskOf(last())).toEqual(["places.id"]);

    const error = { message: "API key not valid.", details: [{ reason: "API_KEY_INVALID" }] };
    vendor.answer({ [SEARCH]: Response.json({ error }, { status: 400 }) });
    expect((await scene.check(account)).health.status).toBe("red");
  });

  testWithData("the tools cope with the least that Google promises", async () => {
    vendor.answerLeast();

    expect((await result("geocode_address", { address: "x" })).results).toHaveLength(1);
    expect(await result("search_places", { query: "x" })).toEqual({ places: [] });
    expect((await result("get_route", TRIP)).routes).toEqual([]);
    expect(
      (await result("get_route_matrix", { origins: ["A"], destinations: ["B"] })).rows,
    ).toEqual([{ origin: "A", destinations: [{ destination: "B", error: "There is no route." }] }]);
  });

  testWithData("a wrong path, field or mask fails", () => {
    const url = "https://places.googleapis.com/v1/places:searchText";
    const violations = (...exchange) => vendor.violations(...exchange).join();

    expect(violations(`POST ${url}s`)).toContain("no such operation");
    expect(violations(`POST ${url}`, { json: { query: "x" } })).toContain("body/query is not");
    expect(violations("GET https://maps.googleapis.com/maps/api/geocode/json?q=x")).toContain(
      "q is not",
    );

    const headers = { "x-goog-fieldmask": "places.id,places.displayName.words" };

    expect(maskViolations({ method: "POST", url, headers }, { places: [{ rating: 4 }] })).toEqual([
      "places.displayName.words is not in the description",
      "places.rating is not in the mask",
    ]);
  });

  testNothingIsLeftOut(vendor);
});
