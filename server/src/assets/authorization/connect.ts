import { and, eq, sql } from "drizzle-orm";
import type { AccountsContext } from "../../accounts/context";
import { requireApp } from "../../accounts/oauth/apps";
import { OAuthClient } from "../../accounts/oauth/client";
import {
  deleteUnusedGrants,
  isStillGranted,
  openTokens,
  sealTokens,
  tokenColumns,
} from "../../accounts/oauth/grants";
import type { Refusal, Tokens } from "../../accounts/oauth/token-reply";
import { changeScene } from "../../identity/scene-store";
import { PatchbayError, quote } from "../../lib/errors";
import type { OAuthIdentity } from "../../lib/oauth";
import type { Db } from "../../platform/database";
import { newId } from "../../platform/ids";
import { type AssetRow, assets } from "../../platform/schema/assets";
import { authorizations, type GrantRow, grants } from "../../platform/schema/oauth";
import { ACCOUNT_TYPE, requireAssetType, storedType } from "../../providers/definition";
import { type OAuthProvider, scopesOf } from "../../providers/oauth-definition";
import { requireAsset } from "../asset-store";
import { nameForNew } from "../crud";
import {
  type Attempt,
  type AuthorizationView,
  explainRefusal,
  fail,
  NO_SECRETS,
  toAuthorizationView,
} from "./store";

/** Services grant these without listing them. */
const UNLISTED_SCOPES = ["openid", "offline_access"];

interface SignIn {
  tokens: Tokens;
  identity?: OAuthIdentity;
}

export function scopesNeededBy(
  { registry }: AccountsContext,
  owner: OAuthProvider,
  account: Pick<AssetRow, "provider">,
): string[] {
  const provider = registry.find(account.provider);

  return provider ? scopesOf(provider, owner) : [];
}

/** Gets the tokens and connects the account, or records why not. `getTokens` gives nothing while it must wait. */
export function finishAttempt(
  app: AccountsContext,
  attempt: Attempt,
  getTokens: (client: OAuthClient) => Promise<Tokens | Refusal | undefined>,
): Promise<AuthorizationView> {
  const { row, scene, owner } = attempt;

  return app.tasks.track(async () => {
    try {
      const client = new OAuthClient(
        app,
        scene.orgId,
        owner,
        await requireApp(app, scene.orgId, owner, row.clientId),
      );

      const outcome = await getTokens(client);
      if (outcome && "error" in outcome) throw explainRefusal(owner, outcome);
      if (outcome) await connectOrRevoke(app, attempt, client, outcome);
    } catch (thrown) {
      if (!(thrown instanceof PatchbayError)) throw thrown;
      await fail(app.db, row, thrown);
    }

    const [current] = await app.db
      .select()
      .from(authorizations)
      .where(eq(authorizations.id, row.id));

    return toAuthorizationView(app.db, scene, current);
  });
}

/** Tokens that are not kept are given back, unless that could end a grant that is in use. */
async function connectOrRevoke(
  app: AccountsContext,
  attempt: Attempt,
  client: OAuthClient,
  tokens: Tokens,
): Promise<void> {
  // Before asking whose they are, since that may need one of the missing scopes.
  const lacking = missingScopes(attempt, tokens, scopesOf(attempt.provider, attempt.owner));
  const identity = await client.identify(tokens).catch((thrown: unknown) => {
    if (lacking.length === 0) throw thrown;
    return undefined;
  });

  try {
    if (lacking.length > 0) throw partialConsent(attempt, lacking);

    const changed = await changeScene(app.db, attempt.scene, "org", (tx) =>
      connect(app, tx, attempt, { tokens, identity }),
    );
    for (const id of changed) app.bus.publish("account.changed", id);
  } catch (thrown) {
    const key = identity && {
      provider: attempt.owner.id,
      clientId: attempt.row.clientId,
      subject: identity.id,
    };

    // The client has logged a failure to revoke, and the person needs to hear of the first one.
    if (key && !(await isStillGranted(app.db, key))) await client.revoke(tokens).catch(() => {});
    throw thrown;
  }
}

/** Gives the ids of the accounts whose credential changed. */
async function connect(
  app: AccountsContext,
  tx: Db,
  attempt: Attempt,
  signIn: SignIn,
): Promise<string[]> {
  const { row, scene, provider, owner } = attempt;
  const { identity } = signIn;

  const reconnected = row.assetId ? await requireAsset(tx, scene, row.assetId) : undefined;
  const [formerGrant] = reconnected?.grantId
    ? await tx.select().from(grants).where(eq(grants.id, reconnected.grantId))
    : [];

  if (reconnected && identity && formerGrant?.subject && formerGrant.subject !== identity.id) {
    throw new PatchbayError(
      "wrong_account",
      `You signed in as ${quote(identity.name)}, but this account is ${quote(reconnected.name)}. Nothing was changed.`,
      {
        suggestion: `Sign in to ${owner.name} as that account, or add this one as a new account.`,
      },
    );
  }

  const sameApp = and(
    eq(grants.orgId, scene.orgId),
    eq(grants.provider, owner.id),
    eq(grants.clientId, row.clientId),
  );
  const [known] = identity
    ? await tx
        .select()
        .from(grants)
        .where(and(sameApp, eq(grants.subject, identity.id)))
    : [formerGrant];

  const siblings = known ? await tx.select().from(assets).where(eq(assets.grantId, known.id)) : [];
  refuseNarrowing(app, attempt, signIn.tokens, siblings);

  const grantId = await saveGrant(app, tx, attempt, signIn, known);
  const existing = reconnected ?? siblings.find((sibling) => sibling.provider === provider.id);
  const assetId = await saveAccount(tx, attempt, identity, grantId, existing);

  await tx
    .update(assets)
    .set({ version: sql`${assets.version} + 1`, updatedAt: sql`now()` })
    .where(eq(assets.grantId, grantId));
  await tx
    .update(authorizations)
    .set({ status: "connected", connectedAssetId: assetId, error: null, ...NO_SECRETS })
    .where(eq(authorizations.id, row.id));

  // An account that moved to another OAuth app has left its old grant behind.
  await deleteUnusedGrants(tx, scene.orgId);

  return [assetId, ...siblings.map(({ id }) => id)];
}

function missingScopes({ row }: Attempt, tokens: Tokens, needed: string[]): string[] {
  const granted = tokens.scopes ?? row.scopes;

  return needed.filter((scope) => !granted.includes(scope) && !UNLISTED_SCOPES.includes(scope));
}

function partialConsent({ provider }: Attempt, lacking: string[]): PatchbayError {
  return new PatchbayError(
    "consent_incomplete",
    `${provider.name} needs access that was not given: ${lacking.join(", ")}. Nothing was changed.`,
    {
      suggestion: "Begin again, and leave every permission ticked.",
    },
  );
}

/** The new tokens would replace those of other accounts, which must not lose what they have. */
function refuseNarrowing(
  app: AccountsContext,
  attempt: Attempt,
  tokens: Tokens,
  siblings: AssetRow[],
): void {
  for (const sibling of siblings) {
    const lacking = missingScopes(attempt, tokens, scopesNeededBy(app, attempt.owner, sibling));
    if (lacking.length === 0) continue;

    const wasAsked = lacking.every((scope) => attempt.row.scopes.includes(scope));
    const name = app.registry.get(sibling.provider).name;

    throw new PatchbayError(
      "consent_incomplete",
      `${name} shares this sign-in, and would lose its access: ${lacking.join(", ")}. Nothing was changed.`,
      {
        suggestion: wasAsked
          ? "Begin again, and leave every permission ticked."
          : `Begin again with shareWith: ${quote(sibling.id)}.`,
      },
    );
  }
}

async function saveGrant(
  app: AccountsContext,
  tx: Db,
  { row, scene, owner }: Attempt,
  { tokens, identity }: SignIn,
  known: GrantRow | undefined,
): Promise<string> {
  const { clientId, personId: connectedBy } = row;

  if (known) {
    // Some services send a refresh token with the first consent alone.
    const refreshToken =
      tokens.refreshToken ?? (known.deadReason ? undefined : openTokens(app, known).refreshToken);
    const columns = tokenColumns(app, known.id, { ...tokens, refreshToken });
    await tx
      .update(grants)
      .set({ ...columns, clientId, connectedBy, leaseServerId: null, leaseUntil: null })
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
    sealedTokens: sealTokens(app, id, tokens),
    expiresAt: tokens.expiresAt,
    refreshedAt: new Date(),
  });

  return id;
}

async function saveAccount(
  tx: Db,
  { scene, provider }: Attempt,
  identity: OAuthIdentity | undefined,
  grantId: string,
  existing: AssetRow | undefined,
): Promise<string> {
  const fields = { ...existing?.fields, ...identity?.fields };

  if (existing) {
    // A name that a person gave it stays.
    const name =
      typeof existing.fields.name === "string" ? existing.name : (identity?.name ?? existing.name);
    await tx.update(assets).set({ grantId, name, fields }).where(eq(assets.id, existing.id));

    return existing.id;
  }

  const id = newId("ast");
  const fallbackName = await nameForNew(tx, {
    scene,
    provider,
    type: requireAssetType(provider, ACCOUNT_TYPE),
  });

  await tx.insert(assets).values({
    id,
    sceneId: scene.orgId,
    scope: "org",
    provider: provider.id,
    type: storedType(provider.id, ACCOUNT_TYPE),
    name: identity?.name ?? fallbackName,
    externalId: identity?.id ?? id,
    grantId,
    fields,
    secretFields: [],
  });

  return id;
}
