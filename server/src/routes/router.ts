import { type Context, Hono } from "hono";
import { credentialsOf, isSameSecret } from "../identity/callers";
import { ERROR_STATUS, PatchbayError } from "../lib/errors";
import { shorten } from "../lib/text/text";
import { DatabaseUnavailable, isOutage } from "../platform/db/outage";
import { RateLimited } from "../platform/limits/rate-limits";
import type { Platform } from "../platform/platform";
import { currentRequestId, internalErrorMessage } from "../platform/request-scope";
import type { App } from "./app";
import { checkHost, checkOrigin, securityHeaders } from "./browser-safety";
import { serveConsole } from "./console/serve";
import { observeRequests } from "./observe";
import type { Route } from "./route";
import { ROUTES } from "./table";

/** `ownRoutes` come first, so that a provider's own callback overrides the shared one. */
export function createRouter(app: App, ownRoutes: Route[] = []): Hono {
  const router = new Hono();

  router.use(observeRequests(app));
  router.use(securityHeaders(app));

  // Before the check of Host, since a load balancer or a scraper may call these by any name.
  router.get("/health", (c) => {
    if (app.isDatabaseDown()) throw new DatabaseUnavailable();

    return c.json({ status: "ok" });
  });
  router.get("/metrics", (c) => serveMetrics(app, c));

  router.use(checkHost(app));
  router.use("/api/*", checkOrigin(app));
  router.use("/mcp", checkOrigin(app));

  router.use((c, next) => {
    // No id contains NUL, and PostgreSQL rejects it even in a comparison.
    if (c.req.url.includes("%00"))
      throw new PatchbayError("invalid_request", "The URL contains a NUL character.");

    c.header("Cache-Control", "no-store");
    if (app.isDatabaseDown() && /^\/(api\/|mcp$)/.test(c.req.path)) throw new DatabaseUnavailable();

    return next();
  });

  for (const { method, path, respond } of [...ownRoutes, ...ROUTES])
    router.on(method, path, (c) => respond(app, c));

  router.all("/mcp", app.mcp);
  router.get("/*", serveConsole(app));

  router.notFound((c) =>
    errorResponse(
      c,
      new PatchbayError(
        "not_found",
        `There is no route ${c.req.method} ${shorten(c.req.path, 200)}.`,
      ),
    ),
  );

  router.onError((error, c) => {
    if (error instanceof PatchbayError && ERROR_STATUS[error.code] !== 500) {
      app.metrics?.failed(error);

      return errorResponse(c, error);
    }

    app.log.error({ error, method: c.req.method, path: c.req.path }, "A request failed");
    if (isOutage(error)) return errorResponse(c, new DatabaseUnavailable());

    return errorResponse(c, withRequestId(error));
  });

  return router;
}

/** A 500 includes the request id, so that the operator can find the log entry from a report. */
function withRequestId(error: Error): PatchbayError {
  if (!(error instanceof PatchbayError))
    return new PatchbayError("internal", internalErrorMessage());

  const message = `${error.message} The request id is ${currentRequestId()}.`;

  return new PatchbayError(error.code, message, error.details);
}

function errorResponse(c: Context, error: PatchbayError): Response {
  if (error.code === "unauthorized" && !c.res.headers.has("WWW-Authenticate"))
    c.header("WWW-Authenticate", "Bearer");
  if (error instanceof RateLimited) c.header("Retry-After", String(error.retryAfterSeconds));
  if (error instanceof DatabaseUnavailable) c.header("Retry-After", "1");

  // The rest of the body is unread, so this connection cannot carry another request.
  if (error.code === "too_large") c.header("Connection", "close");

  return c.json({ error: error.toJSON() }, ERROR_STATUS[error.code]);
}

async function serveMetrics(
  { config, metrics }: Pick<Platform, "config" | "metrics">,
  c: Context,
): Promise<Response> {
  if (!metrics) throw new PatchbayError("not_found", "There is no route GET /metrics.");

  if (!isSameSecret(credentialsOf(c).bearer, config.metricsToken))
    throw new PatchbayError("unauthorized", "Send PATCHBAY_METRICS_TOKEN as a bearer token.");

  return c.body(await metrics.text(), 200, {
    "Content-Type": metrics.contentType,
    "Cache-Control": "no-store",
  });
}
