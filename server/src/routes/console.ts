import { basename, join } from "node:path";
import type { MiddlewareHandler } from "hono";

const ENTRY = join(import.meta.dir, "../../web/index.html");

const FILES = "/console/";

/** What belongs to the server. Every other path is a page, and the console finds it. */
const NOT_A_PAGE = /^\/(api|auth|mcp|\.well-known)(\/|$)|\.\w+$/;

/**
 * Serves the console. Bun bundles its HTML entry in memory on the first visit, so there is no
 * build step, and the files still pass through the checks and headers of every other route.
 */
export function serveConsole(): MiddlewareHandler {
  let bundling: Promise<Map<string, Blob>> | undefined;

  return async (c, next) => {
    const { path } = c.req;
    const isFile = path.startsWith(FILES);
    if (!isFile && NOT_A_PAGE.test(path)) return next();

    bundling ??= bundle();
    const file = (await bundling).get(isFile ? path.slice(FILES.length) : "index.html");
    if (!file) return next();

    // The name of every file but the page holds a hash of its content.
    if (isFile) c.header("Cache-Control", "public, max-age=31536000, immutable");

    return c.body(await file.arrayBuffer(), 200, { "Content-Type": file.type });
  };
}

async function bundle(): Promise<Map<string, Blob>> {
  const { outputs } = await Bun.build({
    entrypoints: [ENTRY],
    publicPath: FILES,
    minify: true,
    jsx: { runtime: "automatic", importSource: "react", development: false },
    define: { "process.env.NODE_ENV": '"production"' },
  });

  return new Map(outputs.map((output) => [basename(output.path), output]));
}
