import type { MiddlewareHandler } from "hono";
import { matchedRoutes } from "hono/route";
import type { Platform } from "../platform/platform";
import {
  REQUEST_ID_HEADER,
  type RequestScope,
  requestIdFor,
  runInRequest,
} from "../platform/request-scope";

/** Assigns each request an id, logs it, and records its metrics. */
export function observeRequests({
  log,
  metrics,
}: Pick<Platform, "log" | "metrics">): MiddlewareHandler {
  const isLogged = log.isLevelEnabled("debug");

  return (c, next) => {
    const scope: RequestScope = { id: requestIdFor(c.req.raw) };
    const began = performance.now();

    return runInRequest(scope, async () => {
      await next();
      c.res.headers.set(REQUEST_ID_HEADER, scope.id);
      if (!isLogged && !metrics) return;

      // Record the route's pattern, since a path may contain a secret and has unbounded cardinality.
      // Middleware is skipped by its arity: it also takes `next`.
      const route = matchedRoutes(c).find(({ handler }) => handler.length < 2)?.path ?? "/*";
      const { method } = c.req;
      const { status } = c.res;
      const ms = Math.round((performance.now() - began) * 100) / 100;

      metrics?.requestAnswered(method, route, status, ms);
      log.debug({ method, route, status, ms, caller: scope.caller }, "Answered a request");
    });
  };
}
