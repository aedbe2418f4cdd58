/** Request and reply over the bus, to whichever server answers for a subject. Both are encrypted, and neither is stored. */

import { type ErrorBody, PatchbayError } from "../../lib/errors";
import { newId } from "../ids";
import type { Platform } from "../platform";
import { Topic } from "./bus";

type Reply<T> = { value: T } | { error: ErrorBody };

interface Piece {
  index: number;
  count: number;
  text: string;
}

const REQUEST = new Topic<{ id: string; sealed: string }>("server.request");
const REPLY = new Topic<Piece>("server.reply");

/** Small enough for one NOTIFY payload. */
const PIECE_CHARS = 6_000;

/** Returns undefined if no server answers in time. `request` must be small, and the reply may be large. */
export async function requestOverBus<T>(
  { bus, keyring }: Pick<Platform, "keyring" | "bus">,
  subject: string,
  request: unknown,
  timeoutMs: number,
): Promise<T | undefined> {
  const id = newId("req");
  const pieces: string[] = [];
  const { promise, resolve } = Promise.withResolvers<string | undefined>();

  const timer = setTimeout(resolve, timeoutMs);
  const stopListening = bus.subscribe(REPLY.about(id), (_id, { index, count, text }) => {
    // Pieces arrive in order, so a gap means that one was lost.
    if (pieces.push(text) !== index + 1) resolve(undefined);
    else if (pieces.length === count) resolve(pieces.join(""));
  });

  bus.publish(REQUEST, subject, { id, sealed: keyring.seal(id, request) });
  const sealed = await promise;

  clearTimeout(timer);
  stopListening();

  const reply = sealed ? keyring.open<Reply<T>>(id, sealed) : undefined;
  if (reply && "error" in reply) throw PatchbayError.from(reply.error);

  return reply?.value;
}

export function answerOverBus<Request>(
  { bus, keyring, tasks }: Pick<Platform, "keyring" | "bus" | "tasks">,
  subject: string,
  answer: (request: Request) => Promise<unknown>,
): () => void {
  return bus.subscribe(REQUEST.about(subject), (_subject, { id, sealed }) => {
    void tasks.run("answer another server", async () => {
      const reply = await answer(keyring.open<Request>(id, sealed)).then(
        (value): Reply<unknown> => ({ value }),
        (thrown: unknown): Reply<unknown> => {
          if (thrown instanceof PatchbayError) return { error: thrown.toJSON() };
          throw thrown;
        },
      );

      const whole = keyring.seal(id, reply);
      const count = Math.ceil(whole.length / PIECE_CHARS);

      for (let index = 0; index < count; index++) {
        const text = whole.slice(index * PIECE_CHARS, (index + 1) * PIECE_CHARS);
        bus.publish(REPLY, id, { index, count, text });
      }
    });
  });
}
