import { and, eq } from "drizzle-orm";
import { generateRandomCodeVerifier, generateRandomState } from "oauth4webapi";
import { redirectUriOf } from "../../accounts/oauth/apps";
import { sealDiscovery } from "../../accounts/oauth/discovered";
import { allowedReturn } from "../../accounts/oauth/return-address";
import type { Caller } from "../../identity/callers";
import { invalidField } from "../../lib/errors";
import { pick } from "../../lib/objects";
import { type AssetRow, assets } from "../../platform/db/schema/assets";
import { type AuthorizationRow, authorizations, grants } from "../../platform/db/schema/oauth";
import { digest, newId } from "../../platform/ids";
import { type OAuthProvider, scopesOf } from "../../providers/oauth-definition";
import type { UnifiedProvider } from "../../providers/unified";
import { requireAsset } from "../asset-store";
import type { AssetsContext } from "../context";
import { type CrudTarget, requireTargetAsset } from "../forms/crud";
import { scopesNeededBy } from "./scopes";
import {
  type AuthorizationView,
  type CodeFlow,
  requireOAuthProvider,
  toAuthorizationView,
} from "./store";

export interface AuthorizationRequest {
  method: AuthorizationRow["method"];
  /** The account to reconnect. */
  assetId?: string;
  /** Another person's account, whose grant the new account is to share. */
  shareWith?: string;
  returnTo?: string;
}

const CODE_FLOW_SECONDS = 600;

/** RFC 8628's default poll interval, and the longest that a device flow may last. */
const POLL_SECONDS = 5;
const DEVICE_FLOW_SECONDS = 1_800;

/** Starts an OAuth sign-in. Nothing is connected until the same person completes it. */
export async function beginAuthorization(
  app: AssetsContext,
  caller: Caller,
  target: CrudTarget,
  request: AuthorizationRequest,
): Promise<AuthorizationView> {
  const { scene, provider } = target;
  const { method } = request;

  const reconnected = request.assetId
    ? await requireTargetAsset(app.db, target, request.assetId)
    : undefined;
  const shared = request.shareWith
    ? await requireAsset(app.db, scene, request.shareWith.replace(/^\w+:/, ""))
    : undefined;
  const returnTo = method === "oauth" ? allowedReturn(app, request.returnTo) : undefined;

  const owner = await ownerFor(app, provider, reconnected);
  const client = await app.accounts.createOAuthClient(scene.orgId, owner);
  const scopes =
    owner.discovered?.scopes ??
    (await scopesToAsk(app, caller, target, owner, (shared ?? reconnected)?.grantId));

  const id = newId("auz");

  const save = async (
    seconds: number,
    flow: unknown,
    columns: Partial<AuthorizationRow>,
  ): Promise<AuthorizationView> => {
    const [row] = await app.db
      .insert(authorizations)
      .values({
        id,
        sceneId: scene.id,
        personId: caller.id,
        provider: provider.id,
        method,
        clientId: client.oauthApp.clientId,
        scopes,
        assetId: reconnected?.id,
        sealedFlow: app.keyring.seal(id, flow),
        sealedDiscovery: sealDiscovery(app.keyring, id, owner),
        expiresAt: new Date(Date.now() + seconds * 1000),
        ...columns,
      })
      .returning();

    return toAuthorizationView(app, scene, row);
  };

  if (method === "oauth") {
    const [state, codeVerifier] = [generateRandomState(), generateRandomCodeVerifier()];
    const authorizationUrl = await client.authorizationUrl({
      redirectUri: redirectUriOf(app, owner),
      scopes,
      state,
      codeVerifier,
    });
    const view = await save(CODE_FLOW_SECONDS, { codeVerifier } satisfies CodeFlow, {
      stateHash: digest(state),
      returnTo,
    });

    return { ...view, authorizationUrl };
  }

  const code = await client.startDevice(scopes);
  const { expiresInSeconds = DEVICE_FLOW_SECONDS } = code;
  const pollSeconds = Math.min(60, Math.ceil(code.intervalSeconds ?? POLL_SECONDS));

  const view = await save(Math.min(expiresInSeconds, DEVICE_FLOW_SECONDS), code, {
    pollSeconds,
    nextPollAt: new Date(Date.now() + pollSeconds * 1000),
  });

  return { ...view, ...pick(code, "userCode", "verificationUrl", "verificationUrlComplete") };
}

async function ownerFor(
  app: Pick<AssetsContext, "accounts" | "registry">,
  provider: UnifiedProvider,
  account: AssetRow | undefined,
): Promise<OAuthProvider> {
  if (!provider.discoverOAuth) return requireOAuthProvider(app, provider);

  const owner = account && (await app.accounts.discoverOwner(provider, account));
  if (owner) return owner;

  throw invalidField(
    "method",
    `Where to sign in depends on the ${provider.name} account, so add that first.`,
    "Fill in its form, and then reconnect it.",
  );
}

/**
 * New tokens replace a grant's old ones, so they need the scopes of every account on it. It is not
 * yet known who will sign in, so this covers `grantId` if given, and else the caller's own grants.
 */
async function scopesToAsk(
  app: Pick<AssetsContext, "db" | "registry">,
  caller: Caller,
  { scene, provider }: CrudTarget,
  owner: OAuthProvider,
  grantId: string | null | undefined,
): Promise<string[]> {
  const siblings = await app.db
    .select({ provider: assets.provider })
    .from(assets)
    .innerJoin(grants, eq(grants.id, assets.grantId))
    .where(
      and(
        eq(grants.orgId, scene.orgId),
        eq(grants.provider, owner.id),
        grantId ? eq(grants.id, grantId) : eq(grants.connectedBy, caller.id),
      ),
    );

  return [
    ...new Set([
      ...scopesOf(provider, owner),
      ...siblings.flatMap((sibling) => scopesNeededBy(app.registry, owner, sibling)),
    ]),
  ];
}
