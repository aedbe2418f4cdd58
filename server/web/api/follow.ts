/** Server-sent events over `fetch`, since EventSource cannot send a token or retry an HTTP error. */
import { EventSourceParserStream } from "eventsource-parser/stream";
import { hasCode, type ReplyOf, type RequestOf, send } from "./client";

type Stream = "followScene" | "followChat" | "followDevice";

export interface Following<Event> {
  onEvent(event: Event): void;
  onConnection?(isConnected: boolean): void;
  /** Called on an error that retrying cannot fix. No events follow. */
  onRefusal?(error: Error): void;
  /** Closes the stream. */
  signal: AbortSignal;
  lastEventId?: number;
  headers?: Record<string, string>;
  credentials?: RequestCredentials;
}

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 5_000;

/** Follows a stream, and resumes from the last event after a disconnect. */
export async function follow<Name extends Stream>(
  name: Name,
  request: RequestOf<Name>,
  {
    onEvent,
    onConnection,
    onRefusal,
    signal,
    lastEventId,
    headers,
    credentials,
  }: Following<ReplyOf<Name>>,
): Promise<void> {
  let position = lastEventId?.toString();

  for (let pause = FIRST_PAUSE_MS; !signal.aborted; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    try {
      const { body } = await send(name, request, {
        signal,
        credentials,
        headers: { ...headers, ...(position && { "Last-Event-ID": position }) },
      });
      const events = body
        ?.pipeThrough(new TextDecoderStream())
        .pipeThrough(new EventSourceParserStream())
        .getReader();

      pause = FIRST_PAUSE_MS;
      onConnection?.(true);

      for (let next = await events?.read(); next?.value; next = await events?.read()) {
        position = next.value.id ?? position;
        onEvent(JSON.parse(next.value.data));
      }
    } catch (error) {
      if (hasCode(error, "unauthorized", "forbidden", "not_found", "expired"))
        return onRefusal?.(error);
    }

    if (signal.aborted) return;

    onConnection?.(false);
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}
