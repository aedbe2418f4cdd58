import { timingSafeEqual } from "node:crypto";
import { eq } from "drizzle-orm";
import { PatchbayError } from "../lib/errors";
import { digest } from "../platform/ids";
import type { Platform } from "../platform/platform";
import { sceneTokens } from "../platform/schema/identity";

export interface Person {
  kind: "person";
  id: string;
}

/** The holder of a scene token. Its id is the token's. */
export interface Agent {
  kind: "agent";
  id: string;
  sceneId: string;
}

export type Caller = Person | Agent;

const ADMIN: Person = { kind: "person", id: "admin" };

export async function authenticate(
  { db, config }: Platform,
  token: string | undefined,
): Promise<Caller> {
  if (!token) {
    throw new PatchbayError("unauthorized", "This request has no token.", {
      suggestion: "Send Authorization: Bearer with a scene token or PATCHBAY_ADMIN_TOKEN.",
    });
  }

  const hash = digest(token);

  if (
    config.adminToken &&
    timingSafeEqual(Buffer.from(hash), Buffer.from(digest(config.adminToken)))
  ) {
    return ADMIN;
  }

  const [row] = await db.select().from(sceneTokens).where(eq(sceneTokens.hash, hash));
  if (!row) throw new PatchbayError("unauthorized", "This token is not valid.");

  return { kind: "agent", id: row.id, sceneId: row.sceneId };
}
