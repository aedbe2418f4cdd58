/** A chat's `call` and `progress` events. Whichever server runs the call writes them. */
import { eq } from "drizzle-orm";
import type { Redactor } from "../../accounts/secrets/redactor";
import type { CallObserver, ProgressSink } from "../../calls/context";
import { toCallView } from "../../calls/log/read";
import { PatchbayError } from "../../lib/errors";
import { type CallRow, calls } from "../../platform/db/schema/calls";
import type { Platform } from "../../platform/platform";
import { type ChatChange, changeChat } from "../store/chat-store";
import { TextBatcher } from "./text-batcher";

export function chatCallObserver(app: Platform): CallObserver {
  return {
    changed: (call) => tellOfCall(app, call),
    progressOf: (call, redactor) => progressOf(app, call, redactor),
  };
}

/** Tells of the call as it is now, unless that has been done. So it may be repeated after a crash. */
async function tellOfCall(app: Platform, call: CallRow): Promise<void> {
  const { id, toolCallId } = call;
  if (!toolCallId || call.toldState === stateOf(call)) return;

  await tell(app, call, async ({ tx, events }) => {
    const [row] = await tx.select().from(calls).where(eq(calls.id, id));
    if (row.toldState === stateOf(row)) return;

    await tx
      .update(calls)
      .set({ toldState: stateOf(row) })
      .where(eq(calls.id, id));

    // The result comes with the message that holds it.
    const { result, ...view } = toCallView(row);
    events.push({ type: "call", toolCallId, call: view });
  });
}

function progressOf(app: Platform, call: CallRow, redactor: Redactor): ProgressSink | undefined {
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
  app: Platform,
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
