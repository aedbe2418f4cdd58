import { and, eq, inArray, lt, max, sql } from "drizzle-orm";
import type { Db } from "../../platform/db/database";
import { sceneTokens } from "../../platform/db/schema/identity";
import { mcpClients, mcpCodes, mcpSecrets } from "../../platform/db/schema/mcp-sign-in";

export async function deleteExpiredSignIns(db: Db): Promise<void> {
  // A grant that no client can use any more should not be listed as active.
  const abandoned = db
    .select({ id: mcpSecrets.tokenId })
    .from(mcpSecrets)
    .groupBy(mcpSecrets.tokenId)
    .having(lt(max(mcpSecrets.expiresAt), sql`now()`));
  await db
    .update(sceneTokens)
    .set({ expiresAt: sql`least(${sceneTokens.expiresAt}, now())` })
    .where(inArray(sceneTokens.id, abandoned));

  await db.delete(mcpSecrets).where(lt(mcpSecrets.expiresAt, sql`now()`));
  await db.delete(mcpCodes).where(lt(mcpCodes.expiresAt, sql`now()`));

  const isOld = lt(mcpClients.createdAt, sql`now() - interval '30 days'`);
  await db.delete(mcpClients).where(and(eq(mcpClients.wasAllowed, false), isOld));
}
