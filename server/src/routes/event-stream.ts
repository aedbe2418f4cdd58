import type { Context } from "hono";
import { streamSSE } from "hono/streaming";
import { PatchbayError } from "../lib/errors";
import type { Log } from "../platform/log";

/** Often enough for proxies and phones to keep a quiet stream open. */
const KEEP_ALIVE_MS = 5_000;

/** An event with an `eventId` can be resumed from. The rest of it is its data. */
export function eventStream(
  c: Context,
  log: Log,
  events: AsyncIterable<{ type: string; eventId?: number }>,
): Response {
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
      // Closing is the way to tell the client, which then connects again.
      if (!(error instanceof PatchbayError)) log.error({ error }, "An event stream failed");
    } finally {
      clearInterval(keepAlive);
    }
  });
}
