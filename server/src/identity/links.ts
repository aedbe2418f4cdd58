/** One-time links: the first owner's, an invitation, a password reset. */

import { and, eq, gt, type SQL, sql } from "drizzle-orm";
import { PatchbayError } from "../lib/errors";
import type { Db } from "../platform/db/database";
import { type LinkRow, links } from "../platform/db/schema/identity";
import { digest, newId, newSecret } from "../platform/ids";
import type { Platform } from "../platform/platform";

type Kind = LinkRow["kind"];

const KINDS: Record<Kind, { page: string; hours: number }> = {
  setup: { page: "/join", hours: 24 },
  invitation: { page: "/join", hours: 7 * 24 },
  reset: { page: "/reset", hours: 1 },
};

export async function createLink(
  { db, publicUrl }: Pick<Platform, "publicUrl" | "db">,
  values: Pick<typeof links.$inferInsert, "kind" | "personId" | "orgId" | "role" | "email">,
): Promise<{ row: LinkRow; url: string }> {
  const { page, hours } = KINDS[values.kind];
  const code = newSecret("pbl");

  const [row] = await db
    .insert(links)
    .values({
      ...values,
      id: newId("lnk"),
      hash: digest(code),
      expiresAt: new Date(Date.now() + hours * 3_600_000),
    })
    .returning();

  // A fragment is not sent to servers, so the code reaches no proxy's log.
  return { row, url: `${publicUrl}${page}#${code}` };
}

export async function findLink(db: Db, code: string): Promise<LinkRow> {
  const [row] = await db.select().from(links).where(isUnexpired(code));

  return row ?? throwInvalidLink();
}

/** Deletes the link. Call it in the transaction that acts on it, so that a failure leaves it usable. */
export async function useLink(tx: Db, code: string, kinds: Kind[]): Promise<LinkRow> {
  const [row] = await tx.delete(links).where(isUnexpired(code)).returning();

  return row && kinds.includes(row.kind) ? row : throwInvalidLink();
}

function isUnexpired(code: string): SQL | undefined {
  return and(eq(links.hash, digest(code)), gt(links.expiresAt, sql`now()`));
}

export function throwInvalidLink(): never {
  throw new PatchbayError("not_found", "This link has been used, has expired, or was withdrawn.", {
    field: "code",
    suggestion: "Ask for a new one.",
  });
}
