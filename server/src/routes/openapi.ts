import { OpenAPIHono, type RouteConfig, z } from "@hono/zod-openapi";
import manifest from "../../../package.json";
import type { JsonObject } from "../lib/json";
import type { Route } from "./route";
import { ErrorBody } from "./schemas/common";

const Failure = z.object({ error: ErrorBody }).openapi("Failure");

const BEARER_SCHEMES = {
  bearer: "A session's token, a scene token or the admin token.",
  device: "The token returned when the device was registered.",
};

const SECURITY = { caller: [{ bearer: [] }], device: [{ device: [] }], anyone: [] };

/** The API as OpenAPI 3.1, from the schemas that validate it. Operator routes are left out. */
export function describeApi(routes: Route[]): JsonObject {
  const api = new OpenAPIHono();
  const { openAPIRegistry: registry } = api;

  for (const [name, description] of Object.entries(BEARER_SCHEMES))
    registry.registerComponent("securitySchemes", name, {
      type: "http",
      scheme: "bearer",
      description,
    });

  for (const route of routes) {
    const { name, method, path, summary, query, headers, auth = "caller" } = route;
    if (auth === "operator") continue;

    const params = z.object(
      Object.fromEntries([...path.matchAll(/:(\w+)/g)].map(([, param]) => [param, z.string()])),
    );

    registry.registerPath({
      operationId: name,
      method,
      path: path.replace(/:(\w+)/g, "{$1}"),
      summary,
      tags: route.group ? [route.group] : undefined,
      security: SECURITY[auth],
      request: {
        params,
        query,
        headers,
        body: bodyOf(route),
      },
      responses: {
        ...successesOf(route),
        default: {
          description: "A failure.",
          content: { "application/json": { schema: Failure } },
        },
      },
    });
  }

  return {
    ...api.getOpenAPI31Document({
      openapi: "3.1.0",
      info: { title: "Patchbay", version: manifest.version },
    }),
  };
}

function bodyOf({ body, upload }: Route): NonNullable<RouteConfig["request"]>["body"] {
  if (upload)
    return {
      required: true,
      content: { [upload]: { schema: { type: "string", format: "binary" } } },
    };

  return body && { required: true, content: { "application/json": { schema: body } } };
}

function successesOf({
  response,
  events,
  otherResponses,
  statuses = [200],
}: Route): RouteConfig["responses"] {
  if (events) {
    const description =
      "Server-sent events. The schema is that of one event's data, whose type is also the event's name.";

    return { 200: { description, content: { "text/event-stream": { schema: events } } } };
  }

  if (!response) return otherResponses ?? {};

  const describe = (status: number): string =>
    status === 202 ? "Accepted, and not finished." : "Done.";

  return Object.fromEntries(
    statuses.map((status) => [
      status,
      { description: describe(status), content: { "application/json": { schema: response } } },
    ]),
  );
}
