import { and, eq, lt, type SQL, sql } from "drizzle-orm";
import { tryOpenScene } from "../../access/authorize";
import { openDiscovery } from "../../accounts/oauth/discovered";
import { describeRefusal, type Refusal } from "../../accounts/oauth/token-reply";
import type { Caller } from "../../identity/callers";
import type { Scene } from "../../identity/scene-store";
import { type ErrorBody, notFound, PatchbayError } from "../../lib/errors";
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
  /** The code flow: where to send the person. In the first answer alone, as are the three below. */
  authorizationUrl?: string;
  userCode?: string;
  verificationUrl?: string;
  verificationUrlComplete?: string;
  /** The device flow: how long to wait between polls. */
  intervalSeconds?: number;
  asset?: AssetView;
  error?: ErrorBody;
  /** It failed for asking too little of a shared grant. Begin again with this. */
  shareWith?: string;
}

/** An attempt with all that it refers to. */
export interface Attempt {
  row: AuthorizationRow;
  scene: Scene;
  provider: UnifiedProvider;
  owner: OAuthProvider;
}

/** What the code flow keeps sealed. The parameters come with the callback. */
export interface CodeFlow {
  codeVerifier: string;
  params?: Record<string, string>;
}

export const NO_SECRETS = { stateHash: null, codeHash: null, sealedFlow: null };
export const IS_PENDING = eq(authorizations.status, "pending");

/** New tokens would replace those of another account, which would lose what it has. */
export class TooNarrow extends PatchbayError {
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
  if (!owner)
    throw new PatchbayError("invalid_request", `${provider.name} has no sign-in of its own.`, {
      field: "method",
    });

  return owner;
}

export function ownerOf(
  app: Pick<AssetsContext, "keyring" | "registry">,
  row: AuthorizationRow,
): OAuthProvider {
  const provider = app.registry.get(row.provider);

  return openDiscovery(app.keyring, provider, row) ?? requireOAuthProvider(app, provider);
}

/** An attempt is within the reach of the person who began it, and of nobody else. */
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
    row: isOverdue ? await fail(app.db, row, tooLate()) : row,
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

/** Ends an attempt, unless it has ended. Gives it as it now stands. */
export async function fail(
  db: Db,
  row: AuthorizationRow,
  error: PatchbayError,
): Promise<AuthorizationRow> {
  const shareWith = error instanceof TooNarrow ? error.shareWith : null;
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

export function tooLate(): PatchbayError {
  return new PatchbayError("authorization_expired", "The sign-in was not finished in time.", {
    suggestion: "Begin again.",
  });
}

/** A service's refusal, in words for the person. */
export function explainRefusal(owner: OAuthProvider, refusal: Refusal): PatchbayError {
  if (refusal.error === "expired_token") return tooLate();

  if (refusal.error === "access_denied") {
    return new PatchbayError(
      "authorization_denied",
      `Access was declined at ${owner.name}, so nothing was connected.`,
      {
        suggestion: "Begin again, and choose to allow it.",
      },
    );
  }

  const isOurFault = /client|scope|redirect/.test(refusal.error);

  return new PatchbayError(
    "authorization_failed",
    `${owner.name} refused the sign-in: ${shorten(storable(describeRefusal(refusal)), 300)}.`,
    {
      suggestion: isOurFault
        ? "An owner should check the OAuth app's settings, here and at the service."
        : "Begin again.",
    },
  );
}

/** Kept for an hour past its end, so that a late client still learns how it went. */
export async function forgetOldAuthorizations(db: Db): Promise<void> {
  await db
    .delete(authorizations)
    .where(lt(authorizations.expiresAt, sql`now() - interval '1 hour'`));
}
