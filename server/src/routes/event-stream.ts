import type { Context } from "hono";
import { streamSSE } from "hono/streaming";
import { PatchbayError } from "../lib/errors";
import type { Platform } from "../platform/platform";

/** Often enough for proxies and phones to keep a quiet stream open. */
const KEEP_ALIVE_MS = 5_000;

/**
 * Sends server-sent events. `eventId` becomes the id that a client resumes from, and the rest is the
 * data.
 */
export function eventStream(
  c: Context,
  { log, concurrency, tasks }: Pick<Platform, "log" | "concurrency" | "tasks">,
  { orgId, events }: { orgId: string; events: AsyncIterable<{ type: string; eventId?: number }> },
): Response {
  // Nobody reads a HEAD response's body, so the permit would never be released.
  if (c.req.raw.method === "HEAD")
    return c.body(null, 200, { "Content-Type": "text/event-stream" });

  const permit = concurrency.forStream(orgId);

  // A write to a client that has gone may never return.
  c.req.raw.signal.addEventListener("abort", () => permit.dispose());
  if (c.req.raw.signal.aborted) permit.dispose();

  c.header("X-Accel-Buffering", "no");

  return streamSSE(c, async (stream) => {
    const keepAlive = setInterval(() => stream.write(": keep-alive\n\n"), KEEP_ALIVE_MS);

    try {
      // Headers are flushed only with the first bytes.
      await stream.write(": open\n\n");

      for await (const { eventId, ...data } of events) {
        await stream.writeSSE({
          id: eventId?.toString(),
          event: data.type,
          data: JSON.stringify(data),
        });
      }
    } catch (error) {
      // Closing the stream makes the client reconnect. A read that fails during shutdown is expected.
      if (!(error instanceof PatchbayError || tasks.signal.aborted))
        log.error({ error }, "An event stream failed");
    } finally {
      clearInterval(keepAlive);
      permit.dispose();
    }
  });
}
