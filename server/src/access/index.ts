/** Who may enter which scene: members, invitations, scene tokens, and OAuth for MCP clients. */

import { and, eq, inArray, lt, max, sql } from "drizzle-orm";
import type { Db } from "../platform/db/database";
import { links, sceneTokens } from "../platform/db/schema/identity";
import { mcpClients, mcpCodes, mcpSecrets } from "../platform/db/schema/mcp-sign-in";
import { sessions } from "../platform/db/schema/people";
import { HOUR_MS } from "../platform/jobs";
import type { Platform } from "../platform/platform";

export function startAccess({ db, jobs }: Pick<Platform, "db" | "jobs">): void {
  jobs.every("remove expired access", HOUR_MS, () => deleteExpiredAccess(db));
}

/** Only cleanup: every credential is refused from the moment that it expires. */
export async function deleteExpiredAccess(db: Db): Promise<void> {
  // An MCP grant whose tokens have all expired should not be listed as active.
  const abandoned = db
    .select({ id: mcpSecrets.tokenId })
    .from(mcpSecrets)
    .groupBy(mcpSecrets.tokenId)
    .having(lt(max(mcpSecrets.expiresAt), sql`now()`));
  await db
    .update(sceneTokens)
    .set({ expiresAt: sql`least(${sceneTokens.expiresAt}, now())` })
    .where(inArray(sceneTokens.id, abandoned));

  for (const table of [links, sessions, mcpSecrets, mcpCodes])
    await db.delete(table).where(lt(table.expiresAt, sql`now()`));

  const isOld = lt(mcpClients.createdAt, sql`now() - interval '30 days'`);
  await db.delete(mcpClients).where(and(eq(mcpClients.wasAllowed, false), isOld));
}
