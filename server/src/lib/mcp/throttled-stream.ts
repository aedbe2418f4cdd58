import { setImmediate as nextTurn } from "node:timers/promises";
import { createParser, type EventSourceMessage, type EventSourceParser } from "eventsource-parser";
import { ProgressThrottle } from "./progress-throttle";

/** A fully buffered stream never yields, and would block other requests. */
const CHARS_PER_TURN = 262_144;

/** The same reply, with its progress throttled if it is a stream of events. */
export function withThrottledProgress(response: Response): Response {
  const isStream = /^text\/event-stream/i.test(response.headers.get("content-type") ?? "");
  if (!response.ok || !response.body || !isStream) return response;

  const body = response.body
    .pipeThrough(new TextDecoderStream())
    .pipeThrough(throttledEvents())
    .pipeThrough(new TextEncoderStream());

  return new Response(body, { status: response.status, headers: response.headers });
}

function throttledEvents(): TransformStream<string, string> {
  const throttle = new ProgressThrottle();
  let parser: EventSourceParser;

  return new TransformStream({
    start(controller): void {
      const send = (text: string): void => {
        try {
          controller.enqueue(text);
        } catch {
          // The stream ended while this progress message was delayed.
        }
      };

      parser = createParser({
        onEvent: (event) => throttle.offer(event.data, () => send(formatEvent(event))),
        onRetry: (delay) => send(`retry: ${delay}\n\n`),
      });
    },

    async transform(text): Promise<void> {
      for (let start = 0; start < text.length; start += CHARS_PER_TURN) {
        parser.feed(text.slice(start, start + CHARS_PER_TURN));
        await nextTurn();
      }
    },
  });
}

function formatEvent({ id, event, data }: EventSourceMessage): string {
  const lines = [
    ...(id === undefined ? [] : [`id: ${id}`]),
    ...(event === undefined ? [] : [`event: ${event}`]),
    ...data.split("\n").map((line) => `data: ${line}`),
  ];

  return `${lines.join("\n")}\n\n`;
}
