import { expect } from "bun:test";
import { testWithData } from "../support/needs";
import { discovery, openApi, proto } from "../support/vendors/formats";
import { useVendor } from "../support/vendors/vendor";

const vendor = useVendor({
  providerId: "brave",
  scopes: ["https://www.googleapis.com/auth/gmail.readonly"],
  described: [
    openApi("github/api.github.com.json.gz"),
    discovery("gmail/gmail.v1.json"),
    proto("google-maps/proto/google/maps/routing/v2/routes_service.proto", {
      server: "https://routes.googleapis.com",
      folder: "google-maps/proto",
    }),
    proto("e2b/envd/process/process.proto", { server: "https://sandbox.example" }),
  ],
});

const ISSUES = "https://api.github.com/repos/a/b/issues";
const MESSAGES = "https://gmail.googleapis.com/gmail/v1/users/me/messages";
const ROUTES = "POST https://routes.googleapis.com/directions/v2:computeRoutes";
const TRIP = { origin: { address: "Hull" }, destination: { address: "Leeds" } };

testWithData("right exchanges pass in every format", () => {
  const exchanges = [
    [`GET ${ISSUES}?state=open&per_page=5`, { reply: [{ number: 1, user: null }] }],
    [`POST ${ISSUES}`, { json: { title: "T", labels: ["a"] }, status: 201, reply: { number: 1 } }],
    ["GET https://api.github.com/repos/a/b/contents/c/d.md"],
    [`GET ${MESSAGES}?labelIds=A&labelIds=B&maxResults=5`, { reply: { messages: [{ id: "1" }] } }],
    [ROUTES, { json: { ...TRIP, travelMode: "WALK" }, reply: { routes: [{ duration: "5s" }] } }],
    ["POST https://sandbox.example/process.Process/Start", { json: { process: { cmd: "ls" } } }],
  ];

  expect(exchanges.flatMap(([line, rest]) => vendor.violations(line, rest))).toEqual([]);
});

testWithData("a wrong host, path, method, parameter, field, type, status or scope fails", () => {
  const wrong = [
    ["GET https://github.com/repos/a/b/issues", {}, "no such operation"],
    [`GET ${ISSUES}z`, {}, "no such operation"],
    [`PUT ${ISSUES}`, {}, "no such operation"],
    [`GET ${ISSUES}?status=open`, {}, "parameter status is not"],
    [`GET ${ISSUES}?state=shut`, {}, "allowed values"],
    [`GET ${ISSUES}/first`, {}, "must be integer"],
    ["GET https://api.github.com/search/code", {}, "q is required"],
    [`POST ${ISSUES}`, { json: { body: "B" } }, "required property 'title'"],
    [`POST ${ISSUES}`, { json: { title: "T", text: "B" } }, "body/text is not"],
    [`POST ${ISSUES}`, { json: { title: "T" }, reply: {} }, "no status 200"],
    [`GET ${ISSUES}`, { reply: [{ user: { handle: "a" } }] }, "reply/0/user/handle is not"],
    [`GET ${ISSUES}`, { reply: [{ number: "1" }] }, "must be integer"],
    [`GET ${MESSAGES}?query=a`, {}, "parameter query is not"],
    [`GET ${MESSAGES}/1`, { reply: { internalDate: 5 } }, "must be string"],
    [`POST ${MESSAGES}/send`, { json: { raw: "" } }, "scopes do not allow"],
    [ROUTES, { json: { ...TRIP, travel_mode: "WALK" } }, "body/travel_mode is not"],
    [ROUTES, { json: { ...TRIP, travelMode: "FLY" } }, "allowed values"],
    [ROUTES, { json: { origin: TRIP.origin } }, "required property 'destination'"],
  ];

  for (const [line, rest, violation] of wrong)
    expect(vendor.violations(line, rest).join()).toContain(violation);
});
