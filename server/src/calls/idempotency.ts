import { and, eq } from "drizzle-orm";
import { PatchbayError } from "../lib/errors";
import { canonicalJson } from "../lib/json";
import type { Db } from "../platform/db/database";
import { type CallRow, calls } from "../platform/db/schema/calls";
import { digest } from "../platform/ids";
import type { NewCall } from "./log/rows";

/** What makes two requests the same one. */
type RequestIdentity = Pick<NewCall, "sceneId" | "callerId" | "idempotencyKey" | "requestHash">;

export function hashRequest(name: string, input: unknown): string {
  return digest(canonicalJson({ name, input: input ?? {} }));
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
