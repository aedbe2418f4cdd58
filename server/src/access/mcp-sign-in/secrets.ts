import { and, eq, gt, sql } from "drizzle-orm";
import { type AgentInScene, agentOfToken, MCP_ACCESS_PREFIX } from "../../identity/callers";
import { PatchbayError } from "../../lib/errors";
import { BATCH_KEYS, batchedQuery, keyPart, ordinal } from "../../platform/db/batched-query";
import type { Db } from "../../platform/db/database";
import { scenes, sceneTokens, type TokenRow } from "../../platform/db/schema/identity";
import { type McpSecretRow, mcpSecrets } from "../../platform/db/schema/mcp-sign-in";
import { digest, newSecret } from "../../platform/ids";
import type { Platform } from "../../platform/platform";
import { audienceOf } from "./metadata";

export interface TokenReply {
  access_token: string;
  token_type: "Bearer";
  expires_in: number;
  refresh_token: string;
}

const ACCESS_SECONDS = 3_600;
const REFRESH_SECONDS = 90 * 24 * 3_600;

const accessTokenByHash = batchedQuery("access_tokens_by_hash", (db) =>
  db
    .select({ ordinal, audience: mcpSecrets.audience, token: sceneTokens, scene: scenes })
    .from(BATCH_KEYS)
    .innerJoin(mcpSecrets, eq(mcpSecrets.hash, keyPart(0)))
    .innerJoin(sceneTokens, eq(sceneTokens.id, mcpSecrets.tokenId))
    .innerJoin(scenes, eq(scenes.id, sceneTokens.sceneId))
    .where(and(eq(mcpSecrets.kind, "access"), gt(mcpSecrets.expiresAt, sql`now()`))),
);

export async function issueSecrets(
  db: Db,
  grant: Pick<McpSecretRow, "tokenId" | "clientId" | "audience">,
): Promise<TokenReply> {
  const [access, refresh] = [newSecret(MCP_ACCESS_PREFIX), newSecret("pbr")];
  const after = (seconds: number): Date => new Date(Date.now() + seconds * 1000);

  await db.insert(mcpSecrets).values([
    { ...grant, kind: "access", hash: digest(access), expiresAt: after(ACCESS_SECONDS) },
    { ...grant, kind: "refresh", hash: digest(refresh), expiresAt: after(REFRESH_SECONDS) },
  ]);

  return {
    access_token: access,
    token_type: "Bearer",
    expires_in: ACCESS_SECONDS,
    refresh_token: refresh,
  };
}

/** An access or refresh token that has not expired, with its grant. */
export async function findSecret(
  db: Db,
  token: string,
): Promise<{ secret: McpSecretRow; grant: TokenRow } | undefined> {
  const [found] = await db
    .select({ secret: mcpSecrets, grant: sceneTokens })
    .from(mcpSecrets)
    .innerJoin(sceneTokens, eq(sceneTokens.id, mcpSecrets.tokenId))
    .where(and(eq(mcpSecrets.hash, digest(token)), gt(mcpSecrets.expiresAt, sql`now()`)));

  return found;
}

export async function authenticateAccessToken(
  app: Pick<Platform, "publicUrl" | "db">,
  token: string,
): Promise<AgentInScene> {
  const [found] = await accessTokenByHash(app.db, digest(token));

  if (!found)
    throw new PatchbayError("unauthorized", "This access token has expired, or is not valid.");
  if (found.audience !== audienceOf(app))
    throw new PatchbayError("unauthorized", "This access token was issued for another address.");

  return agentOfToken(app.db, found);
}
