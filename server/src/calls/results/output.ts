/** Paging through a result that was truncated. */

import { and, eq } from "drizzle-orm";
import { z } from "zod";
import type { Caller } from "../../identity/callers";
import { notFound, PatchbayError } from "../../lib/errors";
import { formatCount, head, shorten, storable } from "../../lib/text/text";
import { type CallRow, callOutputs, calls } from "../../platform/db/schema/calls";
import type { Platform } from "../../platform/platform";
import type { CallsContext } from "../context";
import { openCall } from "../log/read";
import { textOf } from "./cap";
import { PATH_EXAMPLES, selectJson } from "./json-path";

export interface OutputPage {
  text: string;
  length: number;
  nextOffset?: number;
}

/** The tool for reading on, as a model is shown it. */
export const READ_ON = {
  description:
    "Reads on in a tool's result that ended with a [Cut: …] mark. For JSON, a path that selects only what you need is far cheaper than paging.",
  input: z.strictObject({
    callId: z.string().min(1).describe("From the mark."),
    path: z.string().optional().describe(`A JSONPath, such as ${PATH_EXAMPLES}.`),
    offset: z
      .int()
      .min(0)
      .optional()
      .describe("The character to begin at. With a path it counts within the selection."),
  }),
};

/** A page of a result's whole text, or of what a JSON path selects in it. `offset` counts within that. */
export async function readOutput(
  app: Pick<CallsContext, "config" | "db" | "store">,
  caller: Caller,
  id: string,
  { offset, path }: { offset: number; path?: string },
): Promise<OutputPage> {
  const { call } = await openCall(app, caller, id);

  return pageOf(await loadOutput(app, call, path), offset, app.config.limits.resultChars);
}

/** A chat reads only its own calls, since other callers' results may contain what policy denies it. */
export async function loadChatOutput(
  app: Pick<Platform, "config" | "db">,
  chatId: string,
  callId: string,
  path?: string,
): Promise<string> {
  const [call] = await app.db
    .select()
    .from(calls)
    .where(and(eq(calls.id, storable(callId)), eq(calls.chatId, chatId)));

  if (!call) {
    throw notFound(
      "call",
      shorten(callId, 100),
      "Use the callId in the mark that ends a cut result of this chat.",
    );
  }

  return loadOutput(app, call, path);
}

/** A page of text that says how to get the next one. The mark fits inside `maxChars` too. */
export function markedPage(whole: string, offset: number, maxChars: number): string {
  const length = formatCount(whole.length);

  if (offset > 0 && offset >= whole.length) {
    throw new PatchbayError("invalid_input", `The text ends after ${length} characters.`, {
      field: "offset",
      suggestion: "Give a smaller offset. With a path, begin at 0.",
    });
  }

  if (whole.length - offset <= maxChars) return whole.slice(offset);

  const markAt = (end: number): string =>
    `\n\n[Cut: there are ${length} characters in all (PATCHBAY_MAX_RESULT_CHARS). To read on, repeat this call with offset ${end}]`;

  const { text, nextOffset } = pageOf(whole, offset, maxChars - markAt(whole.length).length);

  return nextOffset === undefined ? text : text + markAt(nextOffset);
}

function pageOf(whole: string, offset: number, size: number): OutputPage {
  // One character may take two units, and a page must move on.
  const text = head(whole.slice(offset), Math.max(2, size));
  const end = offset + text.length;

  return { text, length: whole.length, nextOffset: end < whole.length ? end : undefined };
}

export async function loadOutput(
  app: Pick<Platform, "config" | "db">,
  call: CallRow,
  path?: string,
): Promise<string> {
  const [stored] = await app.db.select().from(callOutputs).where(eq(callOutputs.callId, call.id));
  const whole = stored?.text ?? textOf(call.result ?? { content: [] });

  return path ? selectJson(whole, path, app.config.limits) : whole;
}
