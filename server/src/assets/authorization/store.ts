import { and, eq, lt, type SQL, sql } from "drizzle-orm";
import { tryOpenScene } from "../../access/authorize";
import { openDiscovery } from "../../accounts/oauth/discovered";
import { describeOAuthError, type OAuthError } from "../../accounts/oauth/token-reply";
import type { Caller } from "../../identity/callers";
import type { Scene } from "../../identity/scene-store";
import { type ErrorBody, invalidField, notFound, PatchbayError } from "../../lib/errors";
import { pick, withoutNulls } from "../../lib/objects";
import { shorten, storable } from "../../lib/text/text";
import type { Db } from "../../platform/db/database";
import { type AuthorizationRow, authorizations } from "../../platform/db/schema/oauth";
import { type OAuthProvider, oauthProviderOf } from "../../providers/oauth-definition";
import type { UnifiedProvider } from "../../providers/unified";
import { findAsset } from "../asset-store";
import { type AssetView, toAssetView } from "../asset-view";
import type { AssetsContext } from "../context";

export interface AuthorizationView
  extends Pick<
    AuthorizationRow,
    "id" | "sceneId" | "provider" | "method" | "status" | "expiresAt"
  > {
  type: "authorization";
  /** Code flow: the URL to open. This and the next three fields are only in the first response. */
  authorizationUrl?: string;
  userCode?: string;
  verificationUrl?: string;
  verificationUrlComplete?: string;
  /** Device flow: how long to wait between polls. */
  intervalSeconds?: number;
  asset?: AssetView;
  error?: ErrorBody;
  /** Set if it requested too few scopes for a shared grant. Pass it when starting again. */
  shareWith?: string;
}

/** A sign-in attempt. `owner` defines the OAuth endpoints, which several providers may share. */
export interface Attempt {
  row: AuthorizationRow;
  scene: Scene;
  provider: UnifiedProvider;
  owner: OAuthProvider;
}

/** The code flow's encrypted state. `params` are added by the callback. */
export interface CodeFlow {
  codeVerifier: string;
  params?: Record<string, string>;
}

export const NO_SECRETS = { stateHash: null, codeHash: null, sealedFlow: null };
export const IS_PENDING = eq(authorizations.status, "pending");

/** The new tokens would replace those of another account on the grant, but lack scopes it needs. */
export class SharedGrantScopeError extends PatchbayError {
  constructor(
    message: string,
    suggestion: string,
    readonly shareWith: string,
  ) {
    super("consent_incomplete", message, { suggestion });
  }
}

export function requireOAuthProvider(
  { registry }: Pick<AssetsContext, "registry">,
  provider: UnifiedProvider,
): OAuthProvider {
  const owner = oauthProviderOf(provider, (id) => registry.find(id));
  if (!owner) throw invalidField("method", `${provider.name} has no sign-in of its own.`);

  return owner;
}

export function ownerOf(
  app: Pick<AssetsContext, "keyring" | "registry">,
  row: AuthorizationRow,
): OAuthProvider {
  const provider = app.registry.get(row.provider);

  return openDiscovery(app.keyring, provider, row) ?? requireOAuthProvider(app, provider);
}

/** Loads an attempt, which only the person who started it may see. An expired one is marked failed. */
export async function openAttempt(
  app: Pick<AssetsContext, "db" | "keyring" | "registry">,
  caller: Caller,
  id: string,
): Promise<Attempt> {
  const [row] = await app.db
    .select()
    .from(authorizations)
    .where(and(eq(authorizations.id, id), eq(authorizations.personId, caller.id)));

  const scene = row && (await tryOpenScene(app.db, caller, row.sceneId));
  if (!scene)
    throw notFound(
      "authorization",
      id,
      "Only the person who began connecting an account can finish it.",
    );

  const provider = app.registry.get(row.provider);
  const isOverdue = row.status === "pending" && row.expiresAt <= new Date();

  return {
    row: isOverdue ? await fail(app.db, row, expiredError()) : row,
    scene,
    provider,
    owner: ownerOf(app, row),
  };
}

/** Returns the updated row, or undefined if none met the conditions. */
export async function updateAuthorization(
  db: Db,
  columns: Partial<AuthorizationRow>,
  ...conditions: [SQL, ...SQL[]]
): Promise<AuthorizationRow | undefined> {
  const where = and(...conditions);

  return (await db.update(authorizations).set(columns).where(where).returning()).at(0);
}

export async function reload(db: Db, { id }: AuthorizationRow): Promise<AuthorizationRow> {
  const [row] = await db.select().from(authorizations).where(eq(authorizations.id, id));

  return row;
}

/** Marks an attempt as failed if it is still pending, and returns the current row. */
export async function fail(
  db: Db,
  row: AuthorizationRow,
  error: PatchbayError,
): Promise<AuthorizationRow> {
  const shareWith = error instanceof SharedGrantScopeError ? error.shareWith : null;
  const failed = { status: "failed", error: error.toJSON(), shareWith, ...NO_SECRETS } as const;
  await updateAuthorization(db, failed, eq(authorizations.id, row.id), IS_PENDING);

  return reload(db, row);
}

export async function toAuthorizationView(
  app: Pick<AssetsContext, "config" | "db" | "registry">,
  scene: Scene,
  row: AuthorizationRow,
): Promise<AuthorizationView> {
  const { connectedAssetId } = row;
  const asset = connectedAssetId ? await findAsset(app.db, scene, connectedAssetId) : undefined;

  return {
    type: "authorization",
    ...pick(row, "id", "sceneId", "provider", "method", "status", "expiresAt"),
    intervalSeconds: row.pollSeconds ?? undefined,
    asset: asset && toAssetView(app, asset),
    ...withoutNulls(pick(row, "error", "shareWith")),
  };
}

export function expiredError(): PatchbayError {
  return new PatchbayError("authorization_expired", "The sign-in was not finished in time.", {
    suggestion: "Start again.",
  });
}

/** Turns an OAuth error response into an error for a person. */
export function explainOAuthError(owner: OAuthProvider, refusal: OAuthError): PatchbayError {
  if (refusal.error === "expired_token") return expiredError();

  if (refusal.error === "access_denied") {
    return new PatchbayError(
      "authorization_denied",
      `Access was declined at ${owner.name}, so nothing was connected.`,
      {
        suggestion: "Start again, and choose to allow it.",
      },
    );
  }

  const isAppMisconfigured = /client|scope|redirect/.test(refusal.error);

  return new PatchbayError(
    "authorization_failed",
    `${owner.name} refused the sign-in: ${shorten(storable(describeOAuthError(refusal)), 300)}.`,
    {
      suggestion: isAppMisconfigured
        ? "An owner should check the OAuth app's settings, here and at the service."
        : "Start again.",
    },
  );
}

/** Rows are kept for an hour after they expire, so that a late client can still read the result. */
export async function deleteOldAuthorizations(db: Db): Promise<void> {
  await db
    .delete(authorizations)
    .where(lt(authorizations.expiresAt, sql`now() - interval '1 hour'`));
}
