import { and, eq, isNull, sql } from "drizzle-orm";
import type { Db } from "../../platform/db/database";
import { sceneTokens } from "../../platform/db/schema/identity";
import { mcpSecrets } from "../../platform/db/schema/mcp-sign-in";
import { authenticateClient } from "./clients";
import { required } from "./parameters";
import { findSecret } from "./secrets";

/** A refresh token ends its grant, and an access token only itself. An unknown one is no error. */
export async function revokeSecret(db: Db, params: URLSearchParams): Promise<void> {
  const clientId = await authenticateClient(db, params);
  const secret = (await findSecret(db, required(params, "token")))?.secret;
  if (secret?.clientId !== clientId) return;

  if (secret.kind === "refresh") await revokeGrant(db, secret.tokenId);
  else await db.delete(mcpSecrets).where(eq(mcpSecrets.hash, secret.hash));
}

export async function revokeGrant(db: Db, tokenId: string): Promise<void> {
  await db
    .update(sceneTokens)
    .set({ revokedAt: sql`now()` })
    .where(and(eq(sceneTokens.id, tokenId), isNull(sceneTokens.revokedAt)));
}
