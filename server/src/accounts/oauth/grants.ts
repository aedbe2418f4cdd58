import { and, eq, notExists, type SQL, sql } from "drizzle-orm";
import type { PgUpdateSetSource } from "drizzle-orm/pg-core";
import { messageOf, PatchbayError } from "../../lib/errors";
import { pick } from "../../lib/objects";
import type { Keyring } from "../../platform/crypto/keyring";
import type { Db } from "../../platform/db/database";
import { assets } from "../../platform/db/schema/assets";
import { type GrantRow, grants } from "../../platform/db/schema/oauth";
import { hasOAuth } from "../../providers/oauth-definition";
import type { AccountsContext } from "../context";
import { createOAuthClient, type OAuthClient } from "./client";
import { openDiscovery } from "./discovered";
import type { StoredTokens, Tokens } from "./token-reply";

export async function loadGrant(db: Db, id: string): Promise<GrantRow> {
  const [grant] = await db.select().from(grants).where(eq(grants.id, id));
  if (!grant) throw new PatchbayError("not_connected", "The account has been removed.");

  return grant;
}

export function openTokens(keyring: Keyring, grant: GrantRow): StoredTokens {
  return keyring.open(grant.id, grant.sealedTokens);
}

export function sealTokens(keyring: Keyring, grantId: string, tokens: StoredTokens): string {
  return keyring.seal(grantId, pick(tokens, "accessToken", "refreshToken", "further"));
}

/** The columns to update when a grant gets new tokens. */
export function tokenColumns(
  keyring: Keyring,
  grantId: string,
  tokens: Tokens,
): PgUpdateSetSource<typeof grants> {
  return {
    sealedTokens: sealTokens(keyring, grantId, tokens),
    expiresAt: tokens.expiresAt ?? null,
    refreshedAt: new Date(),
    version: sql`${grants.version} + 1`,
    deadReason: null,
  };
}

/** A client for the OAuth app that the grant was issued to. */
export async function clientOf(app: AccountsContext, grant: GrantRow): Promise<OAuthClient> {
  const { orgId, provider, clientId } = grant;
  const registered = app.registry.find(provider);
  const owner = openDiscovery(app.keyring, registered, grant) ?? registered;
  if (!hasOAuth(owner))
    throw new PatchbayError("not_configured", `This server has no OAuth for "${provider}".`);

  return createOAuthClient(app, orgId, owner, clientId);
}

/** Deletes and returns the organisation's grants that no account uses. */
export function deleteUnusedGrants(tx: Db, orgId: string): Promise<GrantRow[]> {
  const users = tx.select({ id: assets.id }).from(assets).where(eq(assets.grantId, grants.id));

  return tx
    .delete(grants)
    .where(and(eq(grants.orgId, orgId), notExists(users)))
    .returning();
}

/** Whether any organisation has a grant for this user and OAuth app. The service treats them as one. */
export async function isStillGranted(db: Db, grant: GrantKey): Promise<boolean> {
  return (await db.$count(grants, isSameGrant(grant))) > 0;
}

type GrantKey = Pick<GrantRow, "provider" | "clientId" | "subject">;

export function isSameGrant({ provider, clientId, subject }: GrantKey): SQL | undefined {
  return subject === null
    ? sql`false`
    : and(
        eq(grants.provider, provider),
        eq(grants.clientId, clientId),
        eq(grants.subject, subject),
      );
}

/** Revokes deleted grants at their services. A failure is only logged, since the rows are gone. */
export async function revokeGrants(app: AccountsContext, deleted: GrantRow[]): Promise<void> {
  await Promise.all(
    deleted.map(async (grant) => {
      try {
        if (!(await isStillGranted(app.db, grant)))
          await (await clientOf(app, grant)).revoke(openTokens(app.keyring, grant));
      } catch (thrown) {
        app.log.warn(
          { provider: grant.provider },
          `A grant was not revoked at its service: ${messageOf(thrown)}`,
        );
      }
    }),
  );
}
