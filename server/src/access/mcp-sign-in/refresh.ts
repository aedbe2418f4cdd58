import { and, eq, isNull, sql } from "drizzle-orm";
import { tokenStatus } from "../../identity/callers";
import type { Db } from "../../platform/db/database";
import { sceneTokens } from "../../platform/db/schema/identity";
import { type McpSecretRow, mcpSecrets } from "../../platform/db/schema/mcp-sign-in";
import type { Platform } from "../../platform/platform";
import { revokeTokens } from "../tokens";
import { audienceOf } from "./metadata";
import { OAuthError } from "./oauth-error";
import { findSecret, issueSecrets, type TokenReply } from "./secrets";

/** Reuse within this time is not treated as theft: clients refresh concurrently, and retry lost responses. */
const GRACE = sql`interval '60 seconds'`;

export async function refreshGrant(
  app: Pick<Platform, "publicUrl" | "db" | "log">,
  clientId: string,
  token: string,
): Promise<TokenReply> {
  const audience = audienceOf(app);
  const found = await findSecret(app.db, token);

  if (found?.secret.kind !== "refresh" || found.secret.clientId !== clientId)
    throw new OAuthError(
      "invalid_grant",
      "This refresh token has expired, or is not this client's.",
    );

  const { secret, grant } = found;
  if (secret.audience !== audience)
    throw new OAuthError("invalid_grant", "This refresh token was issued for another address.");
  if (tokenStatus(grant) !== "active")
    throw new OAuthError("invalid_grant", `This grant is ${tokenStatus(grant)}.`);

  const reply = await app.db.transaction(async (tx) =>
    (await spend(tx, secret))
      ? issueSecrets(tx, { tokenId: grant.id, clientId, audience })
      : undefined,
  );
  if (reply) return reply;

  await revokeTokens(app.db, eq(sceneTokens.id, grant.id));
  app.log.warn({ tokenId: grant.id }, "A refresh token was reused, so its grant is revoked");

  throw new OAuthError(
    "invalid_grant",
    "This refresh token was used before, so its grant is revoked.",
  );
}

/** Marks the token as used. Returns false if it was used before the grace period, by the database's clock. */
async function spend(tx: Db, { hash, tokenId }: McpSecretRow): Promise<boolean> {
  // One refresh of a grant at a time, on all servers.
  await tx.select().from(sceneTokens).where(eq(sceneTokens.id, tokenId)).for("update");

  const [row] = await tx
    .select({
      spentAt: mcpSecrets.spentAt,
      isRecent: sql<boolean>`${mcpSecrets.spentAt} > now() - ${GRACE}`,
    })
    .from(mcpSecrets)
    .where(eq(mcpSecrets.hash, hash));
  if (!row || row.spentAt) return row?.isRecent ?? false;

  // Concurrent refreshes leave several tokens. All are marked, or each could start its own chain.
  await tx
    .update(mcpSecrets)
    .set({ spentAt: sql`now()` })
    .where(
      and(
        eq(mcpSecrets.tokenId, tokenId),
        eq(mcpSecrets.kind, "refresh"),
        isNull(mcpSecrets.spentAt),
      ),
    );

  return true;
}
