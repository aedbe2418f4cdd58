import { and, eq, inArray, isNull, type SQL, sql } from "drizzle-orm";
import type { PgInsertValue } from "drizzle-orm/pg-core";
import { announceCall } from "../../events/scene-events";
import type { Caller } from "../../identity/callers";
import { notFound, PatchbayError } from "../../lib/errors";
import { canonicalJson } from "../../lib/json";
import type { Db } from "../../platform/db/database";
import { type CallRow, callOutputs, calls } from "../../platform/db/schema/calls";
import { digest } from "../../platform/ids";
import type { Platform } from "../../platform/platform";
import type { ToolsContext } from "../context";
import { capResult } from "../results/cap";
import { shrinkImages } from "../results/shrink-images";
import type { Outcome } from "../run/outcome";
import type { UnstoredCall } from "./unstored-call";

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

/** Some server is running its tool, which may be waiting for an answer. */
export const UNDER_WAY: CallRow["status"][] = ["running", "awaiting_input"];

export const NOT_WAITING = {
  sealedInput: null,
  question: null,
  sealedAnswer: null,
  expiresAt: null,
};

export function inMs(ms: number): SQL {
  return sql`now() + ${`${ms} milliseconds`}::interval`;
}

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
  app: ToolsContext,
  callId: string,
  outcome: Outcome,
  unstored?: UnstoredCall,
): Promise<CallRow> {
  const { limits } = app.config;
  const { result, wholeText } = capResult(
    await shrinkImages(outcome.result, limits),
    limits,
    callId,
  );

  if (unstored && !unstored.isStored && !wholeText) {
    const ended = await unstored.storeAsEnded(outcome, result);
    app.metrics?.callEnded(ended);

    return ended;
  }

  await unstored?.store();

  if (wholeText)
    await app.db.insert(callOutputs).values({ callId, text: wholeText }).onConflictDoNothing();

  const [row] = await app.db
    .update(calls)
    .set({
      ...NOT_WAITING,
      status: outcome.status,
      result,
      error: outcome.error ?? null,
      finishedAt: sql`now()`,
    })
    .where(and(eq(calls.id, callId), inArray(calls.status, [...UNDER_WAY, "interrupted"])))
    .returning();

  if (!row) throw notFound("call", callId, "Its scene was deleted while it ran.");
  await announceChange(app, row);

  return row;
}

/** Ends open calls that no server is running. */
export async function endCalls(
  app: ToolsContext,
  which: SQL | undefined,
  outcome: Outcome,
): Promise<void> {
  const ended = await app.db
    .update(calls)
    .set({ ...NOT_WAITING, ...outcome, finishedAt: sql`now()` })
    .where(and(isNull(calls.finishedAt), which))
    .returning();

  for (const call of ended) await announceChange(app, call);
}

export async function announceChange(app: ToolsContext, call: CallRow): Promise<void> {
  const { id, chatId, status } = call;
  if (call.finishedAt) app.metrics?.callEnded(call);

  await app.callObserver.changed(call);
  announceCall(app, call);
  app.bus.publish("call.changed", id);
  if (chatId && !status.startsWith("awaiting")) app.bus.publish("chat.unblocked", chatId);
}

/** Waits until the call ends or needs a person, whether it runs here or on another server. */
export async function whileRunning(app: Platform, call: CallRow): Promise<CallRow> {
  const current = await whileRunningOrGone(app, call);
  if (!current) throw notFound("call", call.id);

  return current;
}

/** Gives nothing if its row goes meanwhile. */
export async function whileRunningOrGone(
  { db, bus, tasks }: Platform,
  call: CallRow,
): Promise<CallRow | undefined> {
  if (!isBusy(call)) return call;

  for await (const _ of bus.watch("call.changed", call.id, POLL_MS, tasks.signal)) {
    const [current] = await db.select().from(calls).where(eq(calls.id, call.id));
    if (!current || !isBusy(current)) return current;
  }

  return call;
}

function isBusy({ status, isCancelled }: CallRow): boolean {
  return status === "running" || (status === "awaiting_input" && isCancelled);
}
