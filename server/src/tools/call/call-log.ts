import { and, eq, inArray, sql } from "drizzle-orm";
import type { PgInsertValue } from "drizzle-orm/pg-core";
import type { Caller } from "../../identity/callers";
import { announceCall } from "../../identity/scene-events";
import { notFound, PatchbayError } from "../../lib/errors";
import { canonicalJson } from "../../lib/json";
import type { Db } from "../../platform/database";
import { digest } from "../../platform/ids";
import type { Platform } from "../../platform/platform";
import { type CallRow, callOutputs, calls } from "../../platform/schema/calls";
import { capResult } from "./cap";
import type { Outcome } from "./outcome";

/** Who makes a call. In a chat that is the model, whoever wrote to it. */
export type Actor = Caller | { kind: "chat"; id: string; personId: string };

export type NewCall = PgInsertValue<typeof calls>;

/** What makes two requests the same one. */
export interface RequestIdentity {
  sceneId: string;
  callerId: string;
  idempotencyKey?: string;
  requestHash?: string;
}

const POLL_MS = 500;

export function hashRequest(name: string, input: unknown): string {
  return digest(canonicalJson({ name, input: input ?? {} }));
}

/** Gives nothing when the idempotency key is taken. */
export async function insertCall(db: Db, call: NewCall): Promise<CallRow | undefined> {
  const rows = await db.insert(calls).values(call).onConflictDoNothing().returning();

  return rows.at(0);
}

/** The earlier call under the same idempotency key. Throws when that one asked for something else. */
export async function findEarlierCall(
  db: Db,
  { sceneId, callerId, idempotencyKey, requestHash }: RequestIdentity,
): Promise<CallRow | undefined> {
  if (!idempotencyKey) return undefined;

  const [earlier] = await db
    .select()
    .from(calls)
    .where(
      and(
        eq(calls.sceneId, sceneId),
        eq(calls.callerId, callerId),
        eq(calls.idempotencyKey, idempotencyKey),
      ),
    );

  if (earlier && earlier.requestHash !== requestHash) {
    throw new PatchbayError(
      "idempotency_conflict",
      `This idempotency key belongs to ${earlier.id}, which had another tool or other input.`,
      { suggestion: "Use a new key for a new request." },
    );
  }

  return earlier;
}

/** Caps the result and records the end. The true outcome replaces "interrupted", if a sweep got there first. */
export async function finishCall(
  app: Platform,
  callId: string,
  outcome: Outcome,
): Promise<CallRow> {
  const { result, wholeText } = capResult(outcome.result, app.config.limits, callId);
  if (wholeText)
    await app.db.insert(callOutputs).values({ callId, text: wholeText }).onConflictDoNothing();

  const [row] = await app.db
    .update(calls)
    .set({ status: outcome.status, result, error: outcome.error ?? null, finishedAt: sql`now()` })
    .where(and(eq(calls.id, callId), inArray(calls.status, ["running", "interrupted"])))
    .returning();

  if (!row) throw notFound("call", callId, "Its scene was deleted while it ran.");
  announceEnd(app, row);

  return row;
}

export function announceEnd(app: Platform, call: CallRow): void {
  const { bus } = app;
  const { id, chatId } = call;

  announceCall(app, call);
  bus.publish("call.settled", id);
  if (chatId) bus.publish("chat.unblocked", chatId);
}

/** Waits while the call runs, here or on another server. */
export async function whileRunning({ db, bus, tasks }: Platform, call: CallRow): Promise<CallRow> {
  if (call.status !== "running") return call;

  for await (const _ of bus.watch("call.settled", call.id, POLL_MS, tasks.signal)) {
    const [current] = await db.select().from(calls).where(eq(calls.id, call.id));
    if (!current) throw notFound("call", call.id);
    if (current.status !== "running") return current;
  }

  return call;
}
