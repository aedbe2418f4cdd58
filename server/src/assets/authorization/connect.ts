import { and, eq, sql } from "drizzle-orm";
import { ACCOUNT_CHANGED } from "../../accounts/accounts";
import type { OAuthClient } from "../../accounts/oauth/client";
import { deleteUnusedGrants, isStillGranted } from "../../accounts/oauth/grants";
import type { OAuthError, Tokens } from "../../accounts/oauth/token-reply";
import { announceAsset } from "../../events/scene-events";
import { changeScene } from "../../identity/scene-store";
import { PatchbayError, quote } from "../../lib/errors";
import type { OAuthIdentity } from "../../lib/oauth";
import type { Db } from "../../platform/db/database";
import { type AssetRow, assets, UNCHECKED } from "../../platform/db/schema/assets";
import { authorizations, type GrantRow, grants } from "../../platform/db/schema/oauth";
import { requireAsset } from "../asset-store";
import type { AssetsContext } from "../context";
import { type SignIn, saveAccount, saveGrant } from "./save";
import { partialConsent, refuseNarrowing } from "./scopes";
import {
  type Attempt,
  type AuthorizationView,
  explainOAuthError,
  fail,
  NO_SECRETS,
  reload,
  toAuthorizationView,
} from "./store";

interface Connected {
  /** The accounts whose credential changed. */
  accounts: AssetRow[];
  /** Grants that are now unused, as when an account moves to another OAuth app. */
  unusedGrants: GrantRow[];
}

/**
 * Gets tokens and connects the account, or records the error. `getTokens` returns undefined while
 * the sign-in is still pending.
 */
export function finishAttempt(
  app: AssetsContext,
  attempt: Attempt,
  getTokens: (client: OAuthClient) => Promise<Tokens | OAuthError | undefined>,
): Promise<AuthorizationView> {
  const { row, scene, owner } = attempt;

  return app.tasks.track(async () => {
    try {
      const client = await app.accounts.createOAuthClient(scene.orgId, owner, row.clientId);

      const outcome = await getTokens(client);
      if (outcome && "error" in outcome) throw explainOAuthError(owner, outcome);
      if (outcome) await connectOrRevoke(app, attempt, client, outcome);
    } catch (thrown) {
      const isExpected = thrown instanceof PatchbayError;
      if (!isExpected) app.log.error({ error: thrown }, "An account could not be connected");

      const error = isExpected
        ? thrown
        : new PatchbayError("internal", "Connecting failed. The server's log has the cause.");
      const retry = new PatchbayError(error.code, error.message, { suggestion: "Start again." });
      await fail(app.db, row, error.details.suggestion ? error : retry);
    }

    return toAuthorizationView(app, scene, await reload(app.db, row));
  });
}

/** If connecting fails the tokens are revoked, unless that could end a grant that is in use. */
async function connectOrRevoke(
  app: AssetsContext,
  attempt: Attempt,
  client: OAuthClient,
  tokens: Tokens,
): Promise<void> {
  // Checked before identifying the user, which may itself fail for lack of a scope.
  const incomplete = partialConsent(attempt, tokens);
  const identity = await client.identify(tokens).catch((thrown: unknown) => {
    if (!incomplete) throw thrown;
    return undefined;
  });

  try {
    if (incomplete) throw incomplete;

    const { accounts, unusedGrants } = await changeScene(app.db, attempt.scene, "org", (tx) =>
      connect(app, tx, attempt, { tokens, identity }),
    );
    for (const account of accounts) {
      app.bus.publish(ACCOUNT_CHANGED, account.id);
      announceAsset(app, account, account.createdAt < account.updatedAt ? "updated" : "added");
    }
    await app.accounts.revokeGrants(unusedGrants);
  } catch (thrown) {
    const key = identity && {
      provider: attempt.owner.id,
      clientId: attempt.row.clientId,
      subject: identity.id,
    };

    // The client logs a failed revocation. The person needs to see the original error.
    if (key && !(await isStillGranted(app.db, key))) await client.revoke(tokens).catch(() => {});
    throw thrown;
  }
}

async function connect(
  app: Pick<AssetsContext, "keyring" | "registry">,
  tx: Db,
  attempt: Attempt,
  signIn: SignIn,
): Promise<Connected> {
  const { row, scene, owner } = attempt;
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
  // A discovered server may differ from the previous one, so its tokens get a new grant.
  const reusable = owner.discovered ? undefined : formerGrant;
  const [known] = identity
    ? await tx
        .select()
        .from(grants)
        .where(and(sameApp, eq(grants.subject, identity.id)))
    : [reusable];

  const siblings = known ? await tx.select().from(assets).where(eq(assets.grantId, known.id)) : [];
  refuseNarrowing(app.registry, attempt, signIn.tokens, siblings);

  const grantId = await saveGrant(app.keyring, tx, attempt, signIn, known);
  const existing = reconnected ?? (identity && (await findAccount(tx, attempt, identity)));
  const assetId = await saveAccount(tx, attempt, identity, grantId, existing);

  const accounts = await tx
    .update(assets)
    .set({ ...UNCHECKED, version: sql`${assets.version} + 1`, updatedAt: sql`now()` })
    .where(eq(assets.grantId, grantId))
    .returning();
  await tx
    .update(authorizations)
    .set({ status: "connected", connectedAssetId: assetId, error: null, ...NO_SECRETS })
    .where(eq(authorizations.id, row.id));

  return { accounts, unusedGrants: await deleteUnusedGrants(tx, scene.orgId) };
}

/** The signed-in user's existing account of the provider, whichever OAuth app connected it. */
async function findAccount(
  tx: Db,
  { scene, provider }: Attempt,
  identity: OAuthIdentity,
): Promise<AssetRow | undefined> {
  const [found] = await tx
    .select({ row: assets })
    .from(assets)
    .innerJoin(grants, eq(grants.id, assets.grantId))
    .where(
      and(
        eq(grants.orgId, scene.orgId),
        eq(assets.provider, provider.id),
        eq(grants.subject, identity.id),
      ),
    );

  return found?.row;
}
