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
      await tellOfCall(app, call);

      if (call.chatId && !call.status.startsWith("awaiting"))
        app.bus.publish(CHAT_UNBLOCKED, call.chatId);
    },
    progressOf: (call, redactor) => progressOf(app, call, redactor),
  };
}

/** Tells of the call as it is now, unless that has been done. So it may be repeated after a crash. */
export async function tellOfCall(
  app: Pick<Platform, "db" | "log" | "bus">,
  call: CallRow,
): Promise<void> {
  const { id, toolCallId } = call;
  if (!toolCallId || call.toldState === stateOf(call)) return;

  await tell(app, call, async ({ tx, events }) => {
    const [row] = await tx.select().from(calls).where(eq(calls.id, id));
    if (row.toldState === stateOf(row)) return;

    await updateCalls(tx, eq(calls.id, id), { toldState: stateOf(row) });

    // The result comes with the message that holds it.
    const { result, ...view } = toCallView(row);
    events.push({ type: "call", toolCallId, call: view });
  });
}

function progressOf(
  app: Pick<Platform, "config" | "db" | "log" | "bus">,
  call: CallRow,
  redactor: Redactor,
): ProgressSink | undefined {
  const { toolCallId } = call;
  if (!toolCallId) return undefined;

  return progressSink(redactor, app.config.limits.resultChars, (text) =>
    tell(app, call, ({ events }) => void events.push({ type: "progress", toolCallId, text })),
  );
}

/** Sends a tool's progress in redacted batches, up to `maxChars` in all. */
export function progressSink(
  redactor: Redactor,
  maxChars: number,
  send: (text: string) => Promise<void>,
): ProgressSink {
  const batcher = new TextBatcher(redactor, send);
  let room = maxChars;

  return {
    add(text): void {
      if (room < 0) return;

      room -= text.length;

      if (room >= 0) batcher.add(text);
      else batcher.breakOff("\n[More progress was left out (PATCHBAY_MAX_RESULT_CHARS).]");
    },
    close: () => batcher.close(),
  };
}

/** An event that cannot be stored must not cost the call its outcome. The chat may simply be gone. */
async function tell(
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
