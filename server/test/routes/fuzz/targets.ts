/** What is fuzzed. A target has the schema of a whole request, and `start(world)` gives a valid one. */
import { sample } from "openapi-sampler";
import { z } from "zod";
import { isObject, parseJson } from "../../../src/lib/json";
import { COMPACT_TOOLS } from "../../../src/mcp/compact-tools";
import { OWN_TOOLS } from "../../../src/mcp/own-tools";
import { RESOURCE_TEMPLATES } from "../../../src/mcp/resources";
import { ErrorBody } from "../../../src/routes/schemas/common";
import { ROUTES } from "../../../src/routes/table";
import { IMAGE, STARTS } from "./starts";

const Failure = z.strictObject({ error: ErrorBody.strict() });
const OAuthFailure = z.strictObject({ error: z.string(), error_description: z.string() });
const RpcFailure = z.object({
  jsonrpc: z.literal("2.0"),
  error: z.object({ code: z.int(), message: z.string() }),
});

const jsonSchemaOf = (schema) =>
  schema && z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });

const objectOf = (properties) => ({ type: "object", properties });

/** The required fields alone, with real ids. */
function suggest(schema, world) {
  const value = schema && sample(schema, { skipNonRequired: true });

  return value?.sceneId ? { ...value, sceneId: world.scene.id } : value;
}

function routeTargets(route) {
  const [query, headers, body] = [route.query, route.headers, route.body].map(jsonSchemaOf);
  const starts = [STARTS[route.name] ?? (() => ({}))].flat();
  const hasBody = body || route.upload || route.path.startsWith("/oauth/");

  return starts.map((startOf, index) => ({
    title: `${route.method.toUpperCase()} ${route.path}${starts.length > 1 ? ` (${index + 1})` : ""}`,
    method: route.method,
    path: route.path,
    isEndless: Boolean(route.events),
    schema: objectOf({ params: {}, query: query ?? objectOf(), headers, ...(hasBody && { body }) }),
    failure: route.path.startsWith("/oauth/") ? Failure.or(OAuthFailure) : Failure,
    succeeded: ({ status, text }) => status < 400 && parseJson(text)?.status !== "failed",

    async start(world) {
      const { scene, plant, callId, chatId, patchbay } = world;
      const given = await startOf(world);
      const id = { scenes: scene.id, assets: plant.id, calls: callId, chats: chatId }[
        route.path.split("/")[2]
      ];
      const known = { id, provider: "garden", ...given.params };
      const names = [...route.path.matchAll(/:(\w+)/g)].map(([, name]) => name);

      return {
        token: route.auth === "operator" ? patchbay.app.operatorToken : patchbay.token,
        ...given,
        params: Object.fromEntries(names.map((name) => [name, known[name]])),
        query: (query || given.query) && { ...suggest(query, world), ...given.query },
        body: route.upload
          ? IMAGE
          : hasBody
            ? { ...suggest(body, world), ...given.body }
            : undefined,
      };
    },
  }));
}

const CLIENT = { name: "fuzz", version: "1" };
const [LEGACY, MODERN] = ["2025-11-25", "2026-07-28"];

const META = {
  "io.modelcontextprotocol/protocolVersion": MODERN,
  "io.modelcontextprotocol/clientInfo": CLIENT,
  "io.modelcontextprotocol/clientCapabilities": {},
};

const OWN_ARGUMENTS = {
  patchbay_browse: () => ({ provider: "garden", type: "plant" }),
  patchbay_get_call: ({ callId }) => ({ callId }),
  patchbay_read_result: ({ callId }) => ({ callId }),
  patchbay_describe_tool: () => ({ name: "garden_list_plants" }),
  patchbay_call_tool: () => ({
    name: "garden_set_moisture",
    input: { plant: "Basil", percent: 5 },
  }),
};

const BOTH = [LEGACY, MODERN];

/** The revisions, the method, its parameters, and the schema of any that a valid request leaves out. */
const MCP_REQUESTS = [
  [
    [LEGACY],
    "initialize",
    () => ({ protocolVersion: LEGACY, capabilities: {}, clientInfo: CLIENT }),
  ],
  [[LEGACY], "ping", () => ({})],
  [[LEGACY], "notifications/initialized", () => ({})],
  [[LEGACY], "notifications/cancelled", () => ({ requestId: "one", reason: "Enough" })],
  [[MODERN], "server/discover", () => ({})],
  [[MODERN], "subscriptions/listen", () => ({ notifications: { toolsListChanged: true } })],
  [BOTH, "tools/list", () => ({}), { cursor: { type: "string" } }],
  [BOTH, "resources/list", () => ({}), { cursor: { type: "string" } }],
  [BOTH, "resources/templates/list", () => ({})],
  [[LEGACY], "resources/read", ({ plant }) => ({ uri: `patchbay://assets/${plant.id}` })],
  [[MODERN], "resources/read", () => ({ uri: "patchbay://browse/garden/plant?search=B" })],
  [
    BOTH,
    "completion/complete",
    () => ({
      ref: { type: "ref/resource", uri: RESOURCE_TEMPLATES[0].uriTemplate },
      argument: { name: "search", value: "B" },
      context: { arguments: { provider: "garden", type: "plant", parentId: "b1" } },
    }),
  ],
  [
    BOTH,
    "tools/call",
    () => ({ name: "garden_set_moisture", arguments: { plant: "Basil", percent: 5 } }),
    { requestState: { type: "string" }, inputResponses: { type: "object" } },
  ],
  ...[...OWN_TOOLS, ...COMPACT_TOOLS].map(({ definition: { name, inputSchema } }) => [
    [LEGACY],
    "tools/call",
    (world) => ({ name, arguments: OWN_ARGUMENTS[name]?.(world) ?? suggest(inputSchema, world) }),
    { arguments: inputSchema },
    name,
  ]),
];

/** The newer revision repeats the name in a header, and refuses a request in which the two differ. */
function withNameHeader(request) {
  const { name, uri } = isObject(request.body?.params) ? request.body.params : {};
  const text = name ?? uri;
  if (typeof text !== "string" || text.length > 1_000) return request;

  const encoded = `=?base64?${Buffer.from(text).toBase64()}?=`;

  return { ...request, headers: { ...request.headers, "mcp-name": encoded } };
}

function mcpTargets([revisions, method, paramsOf, properties, tool]) {
  return revisions.map((revision) => ({
    title: ["MCP", revision, method, tool].filter(Boolean).join(" "),
    method: "post",
    path: "/mcp",
    isEndless: method === "subscriptions/listen",
    schema: objectOf({ body: objectOf({ params: objectOf(properties) }) }),
    failure: Failure.or(RpcFailure),
    succeeded: ({ status, text }) => status < 300 && !/"error":\{|"isError":true/.test(text),

    // What every message has is changed for one method of each revision, and not for all.
    skips: ([, field, parameter]) =>
      method !== "tools/list" &&
      (["jsonrpc", "id", "method"].includes(field) || parameter === "_meta"),

    start: (world) => ({
      token: world.agent.client.token,
      headers: {
        "content-type": "application/json",
        accept: "application/json, text/event-stream",
        "mcp-protocol-version": revision,
        "mcp-method": method,
      },
      body: {
        jsonrpc: "2.0",
        id: method.startsWith("notifications/") ? undefined : 1,
        method,
        params: { ...paramsOf(world), _meta: revision === MODERN ? META : { progressToken: 1 } },
      },
      encode: revision === MODERN ? withNameHeader : undefined,
    }),
  }));
}

const pageTarget = (path) => ({
  ...routeTargets({ name: "page", method: "get", path })[0],
  // A page that is not there is HTML.
  failure: z.unknown(),
});

const isOperators = ({ auth }) => auth === "operator";

export const TARGETS = [
  // These work on the whole database, so they come while it is small.
  ...ROUTES.filter(isOperators).flatMap(routeTargets),
  ...[...ROUTES.filter((route) => !isOperators(route)), { method: "get", path: "/health" }].flatMap(
    routeTargets,
  ),
  ...["/:provider", "/integrations/:provider"].map(pageTarget),
  ...MCP_REQUESTS.flatMap(mcpTargets),
];
