/** Reading on in a result that was cut. */
import { and, eq } from "drizzle-orm";
import type { Caller } from "../identity/callers";
import { notFound } from "../lib/errors";
import { head, shorten, storable } from "../lib/text";
import type { Platform } from "../platform/platform";
import { type CallRow, callOutputs, calls } from "../platform/schema/calls";
import { textOf } from "./call/cap";
import { openCall } from "./calls";
import { selectJson } from "./json-path";

export interface OutputRequest {
  /** With a path, it counts within the selection. */
  offset: number;
  path?: string;
}

export interface OutputPage {
  text: string;
  length: number;
  nextOffset?: number;
}

/** A page of a result's whole text, or of what a JSON path selects in it. */
export async function readOutput(
  app: Platform,
  caller: Caller,
  id: string,
  { offset, path }: OutputRequest,
): Promise<OutputPage> {
  const { call } = await openCall(app, caller, id);

  return pageOf(await loadOutput(app, call, path), offset, app.config.limits.resultChars);
}

/** A chat reaches its own calls alone: others' results may hold what policy keeps from it. */
export async function loadChatOutput(
  app: Platform,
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

export function pageOf(whole: string, offset: number, size: number): OutputPage {
  // One character may take two units, and a page must move on.
  const text = head(whole.slice(offset), Math.max(2, size));
  const end = offset + text.length;

  return { text, length: whole.length, nextOffset: end < whole.length ? end : undefined };
}

async function loadOutput(app: Platform, call: CallRow, path?: string): Promise<string> {
  const [stored] = await app.db.select().from(callOutputs).where(eq(callOutputs.callId, call.id));
  const whole = stored?.text ?? textOf(call.result ?? { content: [] });

  return path ? selectJson(whole, path, app.config.limits) : whole;
}
