import type { Context } from "hono";
import { streamSSE } from "hono/streaming";
import { PatchbayError } from "../lib/errors";
import type { Platform } from "../platform/platform";

/** Often enough for proxies and phones to keep a quiet stream open. */
const KEEP_ALIVE_MS = 5_000;

/** An event with an `eventId` can be resumed from. The rest of it is its data. */
export function eventStream(
  c: Context,
  { log, concurrency, tasks }: Platform,
  { orgId, events }: { orgId: string; events: AsyncIterable<{ type: string; eventId?: number }> },
): Response {
  // Nobody would read its body, and it would hold a permit for good.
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
      // The headers leave only with the first bytes.
      await stream.write(": open\n\n");

      for await (const { eventId, ...data } of events) {
        await stream.writeSSE({
          id: eventId?.toString(),
          event: data.type,
          data: JSON.stringify(data),
        });
      }
    } catch (error) {
      // Closing is the way to tell the client, which then connects again. A stop may overtake a read.
      if (!(error instanceof PatchbayError || tasks.signal.aborted))
        log.error({ error }, "An event stream failed");
    } finally {
      clearInterval(keepAlive);
      permit.dispose();
    }
  });
}
