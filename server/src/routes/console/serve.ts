import type { Context, MiddlewareHandler } from "hono";
import { FILES_PATH } from "../../lib/install/prebuilt";
import type { App } from "../app";
import { clientAddress } from "../client-address";
import { PUBLIC_PAGES, renderPublicPage } from "../public-pages/render";
import { bundleConsole, type ConsoleFile, toConsoleFile } from "./files";
import { INSTALL_FILES } from "./install";

/** What belongs to the server. Every other path is a page, and the console finds it. */
const NOT_A_PAGE = /^\/(api|auth|mcp|\.well-known)(\/|$)|\.\w+$/;

/** Serves the console from memory, through the checks and headers of every other route. */
export function serveConsole(
  app: Pick<App, "config" | "publicUrl" | "rateLimits" | "registry">,
  bundle = bundleConsole,
): MiddlewareHandler {
  const bundled = untilItWorks(bundle);
  const installFiles = new Map(
    Object.entries(INSTALL_FILES).map(([path, make]) => [
      path,
      untilItWorks(async () => toConsoleFile(await make())),
    ]),
  );

  return async (c, next) => {
    const { path } = c.req;

    const installFile = installFiles.get(path);
    if (installFile) return send(c, await installFile());

    if (PUBLIC_PAGES.test(path)) {
      // Unlike the files, these are made anew for each request.
      await app.rateLimits.take("caller", clientAddress(app, c));
      const { status, page } = renderPublicPage(app, await bundled(), path);

      return c.html(page, status);
    }

    const isFile = path.startsWith(FILES_PATH);
    if (!isFile && NOT_A_PAGE.test(path)) return next();

    const file = (await bundled()).files.get(isFile ? path.slice(FILES_PATH.length) : "index.html");
    if (!file) return next();

    if (isFile) c.header("Cache-Control", "public, max-age=31536000, immutable");

    return send(c, file);
  };
}

function send(c: Context, { type, bytes, gzipped }: ConsoleFile): Response {
  c.header("Content-Type", type);
  c.header("Vary", "Accept-Encoding");

  if (!gzipped || !c.req.header("accept-encoding")?.includes("gzip")) return c.body(bytes);

  return c.body(gzipped, 200, { "Content-Encoding": "gzip" });
}

/** Keeps the first success. After a failure, the next request tries again. */
function untilItWorks<Made>(make: () => Promise<Made>): () => Promise<Made> {
  let making: Promise<Made> | undefined;

  return () => {
    making ??= make().catch((error: unknown) => {
      making = undefined;
      throw error;
    });

    return making;
  };
}
