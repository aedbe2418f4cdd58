import { z } from "@hono/zod-openapi";
import type { Context } from "hono";
import { authenticate, type Caller } from "../identity/callers";
import type { JsonObject } from "../lib/json";
import type { ToolsContext } from "../tools/context";
import { parseRequestPart, readJsonBody } from "./request";

/** All that a route may call into. */
export type App = ToolsContext;

type ParamNames<Path extends string> = Path extends `${string}:${infer Rest}`
  ? Rest extends `${infer Name}/${infer Tail}`
    ? Name | ParamNames<Tail>
    : Rest
  : never;

export interface RouteRequest<Path extends string, Query, Body> {
  app: App;
  caller: Caller;
  params: Record<ParamNames<Path>, string>;
  query: Query;
  body: Body;
  c: Context;
}

interface Contract {
  method: "get" | "post" | "put" | "delete";
  path: string;
  summary: string;
  query?: z.ZodObject;
  body?: z.ZodType;
  /** Absent when the handler makes its own response, such as a stream. */
  response?: z.ZodType;
}

export interface Route extends Contract {
  respond(app: App, c: Context): Promise<Response>;
}

export interface RouteOptions<
  Path extends string,
  Query extends z.ZodObject,
  Body extends z.ZodType,
  Reply extends z.ZodType,
> extends Contract {
  path: Path;
  query?: Query;
  body?: Body;
  response?: Reply;
  handle(
    request: RouteRequest<Path, z.output<Query>, z.output<Body>>,
  ): NoInfer<z.input<Reply>> | Promise<NoInfer<z.input<Reply>> | Response>;
}

/** A route is its schemas and one call into a feature. The reply's schema also drops what it does not name. */
export function route<
  Path extends string,
  Query extends z.ZodObject,
  Body extends z.ZodType,
  Reply extends z.ZodType,
>(options: RouteOptions<Path, Query, Body, Reply>): Route;
export function route({
  handle,
  ...contract
}: RouteOptions<string, z.ZodObject, z.ZodType, z.ZodType>): Route {
  return {
    ...contract,
    async respond(app, c): Promise<Response> {
      const caller = await authenticate(
        app,
        /^Bearer +(\S+)$/i.exec(c.req.header("authorization") ?? "")?.[1],
      );

      const query = parseRequestPart(contract.query ?? z.object({}), withoutBlanks(c.req.query()));
      const body =
        contract.body &&
        parseRequestPart(contract.body, await readJsonBody(c.req.raw, app.config.limits));

      const reply = await handle({ app, caller, params: c.req.param(), query, body, c });

      return reply instanceof Response ? reply : c.json(contract.response?.parse(reply));
    },
  };
}

/** Clients that build a URL from a template send `cursor=` for no cursor. */
function withoutBlanks(query: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(query).filter(([, value]) => value !== ""));
}
