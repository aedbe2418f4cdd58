import { type Context, Hono } from "hono";
import { ERROR_STATUS, PatchbayError } from "../lib/errors";
import { shorten } from "../lib/text";
import type { App } from "./route";
import { ROUTES } from "./table";

export function createRouter(app: App): Hono {
  const router = new Hono();

  router.use(async (c, next) => {
    // No id holds one, and PostgreSQL refuses to even compare it.
    if (c.req.url.includes("%00"))
      throw new PatchbayError("invalid_request", "The URL holds a NUL character.");

    await next();
  });

  router.get("/health", (c) => c.json({ status: "ok" }));

  for (const { method, path, respond } of ROUTES) router.on(method, path, (c) => respond(app, c));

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
    if (error instanceof PatchbayError) return errorResponse(c, error);

    app.log.error({ error, method: c.req.method, path: c.req.path }, "A request failed");

    return errorResponse(
      c,
      new PatchbayError("internal", "Something went wrong. The server's log has the cause."),
    );
  });

  return router;
}

function errorResponse(c: Context, error: PatchbayError): Response {
  if (error.code === "unauthorized") c.header("WWW-Authenticate", "Bearer");

  // The rest of the body is unread, so this connection cannot carry another request.
  if (error.code === "too_large") c.header("Connection", "close");

  return c.json({ error: error.toJSON() }, ERROR_STATUS[error.code]);
}
