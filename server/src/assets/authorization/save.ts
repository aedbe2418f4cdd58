/** Stores a completed sign-in: the grant, and the account that uses it. */

import { eq } from "drizzle-orm";
import { sealDiscovery } from "../../accounts/oauth/discovered";
import { openTokens, sealTokens, tokenColumns } from "../../accounts/oauth/grants";
import type { Tokens } from "../../accounts/oauth/token-reply";
import type { OAuthIdentity } from "../../lib/oauth";
import type { Keyring } from "../../platform/crypto/keyring";
import type { Db } from "../../platform/db/database";
import { type AssetRow, assets } from "../../platform/db/schema/assets";
import { type AuthorizationRow, type GrantRow, grants } from "../../platform/db/schema/oauth";
import { newId } from "../../platform/ids";
import { ACCOUNT_TYPE, requireAssetType } from "../../providers/definition";
import { insertAccount } from "../asset-store";
import { nameForNew } from "../forms/crud";
import type { Attempt } from "./store";

export interface SignIn {
  tokens: Tokens;
  identity?: OAuthIdentity;
}

/** The person, provider and OAuth app of a sign-in. */
type Parties = Omit<Attempt, "row"> & { row: Pick<AuthorizationRow, "clientId" | "personId"> };

export async function saveGrant(
  keyring: Keyring,
  tx: Db,
  { row, scene, owner }: Parties,
  { tokens, identity }: SignIn,
  known: GrantRow | undefined,
): Promise<string> {
  const { clientId, personId: connectedBy } = row;

  if (known) {
    // Some services send a refresh token only with the first consent.
    const refreshToken =
      tokens.refreshToken ??
      (known.deadReason ? undefined : openTokens(keyring, known).refreshToken);
    const columns = tokenColumns(keyring, known.id, { ...tokens, refreshToken });
    await tx
      .update(grants)
      .set({ ...columns, clientId, leaseServerId: null, leaseUntil: null })
      .where(eq(grants.id, known.id));

    return known.id;
  }

  const id = newId("grt");

  await tx.insert(grants).values({
    id,
    orgId: scene.orgId,
    provider: owner.id,
    clientId,
    subject: identity?.id,
    connectedBy,
    sealedTokens: sealTokens(keyring, id, tokens),
    sealedDiscovery: sealDiscovery(keyring, id, owner),
    expiresAt: tokens.expiresAt,
    refreshedAt: new Date(),
  });

  return id;
}

export async function saveAccount(
  tx: Db,
  { scene, provider, owner }: Parties,
  identity: OAuthIdentity | undefined,
  grantId: string,
  existing: AssetRow | undefined,
): Promise<string> {
  const fields = { ...existing?.fields, ...identity?.fields, ...owner.discovered?.fields };

  if (existing) {
    // Keep a name that a person chose.
    const name =
      typeof existing.fields.name === "string" ? existing.name : (identity?.name ?? existing.name);
    await tx.update(assets).set({ grantId, name, fields }).where(eq(assets.id, existing.id));

    return existing.id;
  }

  const id = newId("ast");
  const type = requireAssetType(provider, ACCOUNT_TYPE);
  const fallbackName = await nameForNew(tx, { scene, provider, type });
  const { id: externalId = id, name = fallbackName } = identity ?? {};

  await insertAccount(tx, scene.orgId, provider.id, { id, name, externalId, grantId, fields });

  return id;
}
