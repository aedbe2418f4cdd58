/**
 * Gives a plain page when the server cannot be reached. It keeps no cache at all, so it can hold
 * nobody's data, and cannot serve an old console after an upgrade.
 */

/** The types of a worker clash with those of a page, so these are the few that are used. */
interface Worker {
  skipWaiting(): Promise<void>;
  addEventListener(type: "install", listener: () => void): void;
  addEventListener(
    type: "fetch",
    listener: (event: { request: Request; respondWith(response: Promise<Response>): void }) => void,
  ): void;
}

declare const self: Worker;

/** A sign-in's callback and a download reach the server exactly as the browser sent them. */
const LEFT_ALONE = /^\/(api|auth)\//;

const UNREACHABLE = `<!doctype html>
<html lang="en">
  <meta charset="utf-8" />
  <meta name="viewport" content="width=device-width, initial-scale=1" />
  <meta name="color-scheme" content="light dark" />
  <title>Cannot connect · Patchbay</title>
  <style>
    body { background: light-dark(#f7f7f5, #0f1113); font: 15px / 1.5 system-ui, sans-serif }
    main { max-width: 400px; margin: 20vh auto; padding: 16px; text-align: center; text-wrap: balance }
    h1 { font-size: 22px; line-height: 1.25 }
    a { display: inline-block; padding: 12px; color: light-dark(#0f766e, #5eead4) }
  </style>
  <main>
    <h1>Patchbay cannot be reached</h1>
    <p>Check your connection, and that the server is running.</p>
    <a href="">Try again</a>
  </main>
</html>`;

function unreachable(): Response {
  return new Response(UNREACHABLE, {
    status: 503,
    headers: { "Content-Type": "text/html; charset=utf-8" },
  });
}

self.addEventListener("install", () => void self.skipWaiting());

self.addEventListener("fetch", (event) => {
  const { mode, method, url } = event.request;

  if (mode === "navigate" && method === "GET" && !LEFT_ALONE.test(new URL(url).pathname))
    event.respondWith(fetch(event.request).catch(unreachable));
});

export {};
