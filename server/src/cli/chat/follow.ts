import { createParser, type EventSourceMessage } from "eventsource-parser";
import type { ChatEvent } from "../../chat/store/chat-store";
import { retryWhileUnavailable } from "../api";
import type { Client } from "./context";

/** The server writes every 5 s, so a stream that is silent for this long is dead. */
const SILENCE_MS = 30_000;
const RECONNECT_MS = 250;

/** A chat's events after `after`, each once, across any number of broken connections. */
export async function* followChat(
  { api, screen }: Client,
  chatId: string,
  after: number,
): AsyncGenerator<{ id: number; event: ChatEvent }> {
  let id = after;

  while (true) {
    let attempts = 0;

    const response = await retryWhileUnavailable(() => {
      if (++attempts === 2) screen.line("Connection lost. Reconnecting…", "yellow");

      return api.open("GET", `/api/chats/${chatId}/events`, {
        headers: { "last-event-id": String(id) },
      });
    });

    for await (const message of readUntilBroken(response)) {
      id = Number(message.id);
      yield { id, event: JSON.parse(message.data) };
    }

    await Bun.sleep(RECONNECT_MS);
  }
}

/** Half an event at the end is dropped, and comes again on the next connection. */
async function* readUntilBroken({ body }: Response): AsyncGenerator<EventSourceMessage> {
  if (!body) return;

  const messages: EventSourceMessage[] = [];
  const parser = createParser({ onEvent: (message) => messages.push(message) });
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();

  while (true) {
    const watchdog = setTimeout(() => reader.cancel().catch(() => {}), SILENCE_MS);
    const piece = await reader.read().catch(() => undefined);
    clearTimeout(watchdog);

    if (!piece || piece.done) return;

    parser.feed(piece.value);
    yield* messages.splice(0);
  }
}
