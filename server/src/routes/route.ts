import type { RouteConfig, z } from "@hono/zod-openapi";
import type { Context } from "hono";
import type { Device } from "../assets/devices/registration";
import {
  authenticate,
  type Caller,
  credentialsOf,
  isSameSecret,
  reauthenticator,
} from "../identity/callers";
import { PatchbayError } from "../lib/errors";
import type { JsonObject } from "../lib/json";
import { parseRequestPart, readJsonBody, wasSlowSince } from "../platform/request-body";
import { setRequestCaller } from "../platform/request-scope";
import type { App } from "./app";
import { clientAddress } from "./client-address";

type ParamNames<Path extends string> = Path extends `${string}:${infer Rest}`
  ? Rest extends `${infer Name}/${infer Tail}`
    ? Name | ParamNames<Tail>
    : Rest
  : never;

/** What each auth scheme passes to the handler. Authorization is left to the feature. */
interface Authenticated {
  /** The default: a person or an agent. */
  caller: { caller: Caller };
  anyone: object;
  device: { device: Device };
  /** A command on the server's own machine. */
  operator: object;
}

type AuthScheme = keyof Authenticated;

interface RouteRequest<Path extends string, Query, Headers, Body> {
  app: App;
  params: Record<ParamNames<Path>, string>;
  query: Query;
  headers: Headers;
  body: Body;
  c: Context;
}

interface Contract {
  /** Its `operationId`. Like the path, it never changes. */
  name: string;
  method: "get" | "post" | "put" | "patch" | "delete";
  path: string;
  summary: string;
  auth?: AuthScheme;
  query?: z.ZodObject;
  headers?: z.ZodObject;
  body?: z.ZodType;
  /** The media type of a body that is not JSON. The handler reads it. */
  upload?: string;
  /** A route has one of the next three: JSON, a stream of events, or something else. */
  response?: z.ZodType;
  events?: z.ZodType;
  otherResponses?: RouteConfig["responses"];
  /** The status codes that `response` is sent with. Defaults to 200. */
  statuses?: number[];
}

export interface Route extends Contract {
  /** Its heading in the API reference. */
  group?: string;
  respond(app: App, c: Context): Promise<Response>;
}

interface RouteOptions<
  Path extends string,
  Query extends z.ZodObject,
  Body extends z.ZodType,
  Reply extends z.ZodType,
  Auth extends AuthScheme,
  Headers extends z.ZodObject,
> extends Contract {
  headers?: Headers;
  path: Path;
  auth?: Auth;
  query?: Query;
  body?: Body;
  response?: Reply;
  handle(
    request: RouteRequest<Path, z.output<Query>, z.output<Headers>, z.output<Body>> &
      Authenticated[Auth],
  ): NoInfer<z.input<Reply>> | Promise<NoInfer<z.input<Reply>> | Response>;
}

/** A route is its schemas and one call into a feature. The response schema also strips unknown fields. */
export function route<
  Path extends string,
  Query extends z.ZodObject,
  Body extends z.ZodType,
  Reply extends z.ZodType,
  Headers extends z.ZodObject,
  Auth extends AuthScheme = "caller",
>(options: RouteOptions<Path, Query, Body, Reply, Auth, Headers>): Route;
export function route({
  handle,
  ...contract
}: RouteOptions<string, z.ZodObject, z.ZodType, z.ZodType, AuthScheme, z.ZodObject>): Route {
  return {
    ...contract,
    async respond(app, c): Promise<Response> {
      const identify = (): Promise<Authenticated[AuthScheme]> =>
        AUTH_SCHEMES[contract.auth ?? "caller"](app, c);
      let authenticated = await identify();
      const authenticatedAt = Date.now();

      const query = contract.query
        ? parseRequestPart(contract.query, withoutBlanks(c.req.query()))
        : {};
      const headers = contract.headers
        ? parseRequestPart(contract.headers, headersNamedIn(contract.headers, c))
        : {};
      const body =
        contract.body &&
        parseRequestPart(contract.body, await readJsonBody(c.req.raw, app.config.limits));

      if (wasSlowSince(authenticatedAt)) authenticated = await identify();

      const reply = await handle({
        app,
        ...authenticated,
        params: c.req.param(),
        query,
        headers,
        body,
        c,
      });

      return reply instanceof Response ? reply : c.json(contract.response?.parse(reply));
    },
  };
}

const AUTH_SCHEMES: {
  [Name in AuthScheme]: (app: App, c: Context) => Promise<Authenticated[Name]>;
} = {
  async caller(app, c) {
    const { caller, cookies } = await authenticate(app, credentialsOf(c));
    setRequestCaller(caller.kind, caller.id);
    await app.rateLimits.take(
      "caller",
      caller.kind === "person" ? (caller.sessionId ?? caller.id) : caller.id,
    );
    setCookies(c, cookies);

    return { caller };
  },

  async anyone(app, c) {
    await app.rateLimits.take("caller", clientAddress(app, c));

    return {};
  },

  async device(app, c) {
    const device = await app.assets.authenticateDevice(credentialsOf(c).bearer);
    setRequestCaller("device", device.id);
    await app.rateLimits.take("caller", device.id);

    return { device };
  },

  async operator(app, c) {
    if (isSameSecret(credentialsOf(c).bearer, app.operatorToken)) return {};

    throw new PatchbayError(
      "unauthorized",
      "This route is for the patchbay command, on the server's own machine.",
    );
  },
};

/** Returns a function that authenticates the caller again, for long-lived streams. */
export function callerCheck(app: App, c: Context, caller: Caller): () => Promise<Caller> {
  return reauthenticator(app, credentialsOf(c), caller);
}

export function setCookies(c: Context, cookies: string[]): void {
  for (const cookie of cookies) c.header("Set-Cookie", cookie, { append: true });
}

function headersNamedIn({ shape }: z.ZodObject, c: Context): JsonObject {
  return Object.fromEntries(Object.keys(shape).map((name) => [name, c.req.header(name)]));
}

/** Clients that build a URL from a template send `cursor=` for no cursor. */
function withoutBlanks(query: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(query).filter(([, value]) => value !== ""));
}
