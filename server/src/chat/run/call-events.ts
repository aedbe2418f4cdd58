/** A chat's `call` and `progress` events. Whichever server runs the call writes them. */

import { eq } from "drizzle-orm";
import type { Redactor } from "../../accounts/secrets/redactor";
import type { CallObserver, ProgressSink } from "../../calls/context";
import { toCallView } from "../../calls/log/read";
import { updateCalls } from "../../calls/log/rows";
import { PatchbayError } from "../../lib/errors";
import { type CallRow, calls } from "../../platform/db/schema/calls";
import type { Platform } from "../../platform/platform";
import { type ChatChange, changeChat } from "../store/chat-store";
import { CHAT_UNBLOCKED } from "../topics";
import { TextBatcher } from "./text-batcher";

export function chatCallObserver(
  app: Pick<Platform, "config" | "db" | "log" | "bus">,
): CallObserver {
  return {
    async changed(call): Promise<void> {
      await emitCallEvent(app, call);

      if (call.chatId && !call.status.startsWith("awaiting"))
        app.bus.publish(CHAT_UNBLOCKED, call.chatId);
    },

    progressOf(call, redactor): ProgressSink | undefined {
      const { toolCallId } = call;
      if (!toolCallId) return undefined;

      return progressSink(redactor, app.config.limits.resultChars, (text) =>
        changeChatOf(
          app,
          call,
          ({ events }) => void events.push({ type: "progress", toolCallId, text }),
        ),
      );
    },
  };
}

/** Stores an event for the call's current state. Idempotent, so it can be repeated after a crash. */
export async function emitCallEvent(
  app: Pick<Platform, "db" | "log" | "bus">,
  call: CallRow,
): Promise<void> {
  const { id, toolCallId } = call;
  if (!toolCallId || call.toldState === stateOf(call)) return;

  await changeChatOf(app, call, async ({ tx, events }) => {
    const [row] = await tx.select().from(calls).where(eq(calls.id, id));
    if (row.toldState === stateOf(row)) return;

    await updateCalls(tx, eq(calls.id, id), { toldState: stateOf(row) });

    // Clients get the result in the tool message.
    const { result, ...view } = toCallView(row);
    events.push({ type: "call", toolCallId, call: view });
  });
}

/** Sends a tool's progress in redacted batches, up to `maxChars` in all. */
export function progressSink(
  redactor: Redactor,
  maxChars: number,
  send: (text: string) => Promise<void>,
): ProgressSink {
  const batcher = new TextBatcher(redactor, send);
  let charsLeft = maxChars;

  return {
    add(text): void {
      if (charsLeft < 0) return;

      charsLeft -= text.length;

      if (charsLeft >= 0) batcher.add(text);
      else batcher.breakOff("\n[More progress was left out (PATCHBAY_MAX_RESULT_CHARS).]");
    },
    close: () => batcher.close(),
  };
}

/** Failing to store an event must not fail the call. The chat may simply have been deleted. */
async function changeChatOf(
  app: Pick<Platform, "db" | "log" | "bus">,
  { chatId }: CallRow,
  work: (change: ChatChange) => Promise<void> | void,
): Promise<void> {
  if (!chatId) return;

  await changeChat(app, chatId, work).catch((error: unknown) => {
    if (!(error instanceof PatchbayError))
      app.log.error({ error, chatId }, "Could not store an event");
  });
}

function stateOf({ status, question }: CallRow): string {
  return question?.id ?? status;
}
