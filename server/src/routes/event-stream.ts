import type { Context } from "hono";
import { streamSSE } from "hono/streaming";
import type { NumberedEvent } from "../chat/chats";
import { PatchbayError } from "../lib/errors";
import type { Log } from "../platform/log";

/** Often enough for proxies and phones to keep a quiet stream open. */
const KEEP_ALIVE_MS = 5_000;

export function eventStream(c: Context, log: Log, events: AsyncIterable<NumberedEvent>): Response {
  c.header("X-Accel-Buffering", "no");

  return streamSSE(c, async (stream) => {
    const keepAlive = setInterval(() => stream.write(": keep-alive\n\n"), KEEP_ALIVE_MS);

    try {
      // The headers leave only with the first bytes.
      await stream.write(": open\n\n");

      for await (const { number, type, data } of events) {
        await stream.writeSSE({ id: String(number), event: type, data: JSON.stringify(data) });
      }
    } catch (error) {
      // Closing is the way to tell the client: it connects again from its last event.
      if (!(error instanceof PatchbayError)) log.error({ error }, "An event stream failed");
    } finally {
      clearInterval(keepAlive);
    }
  });
}
