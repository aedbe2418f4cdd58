/** OAuth apps: the operator's, from environment variables, or an organisation's own. */

import { and, eq, type SQL } from "drizzle-orm";
import { openScene, requireOwner } from "../../access/authorize";
import { type Caller, requirePerson } from "../../identity/callers";
import { lockOrganisation } from "../../identity/scene-store";
import { notFound, PatchbayError } from "../../lib/errors";
import type { OAuthApp } from "../../lib/oauth";
import { oauthApps } from "../../platform/db/schema/oauth";
import { newId } from "../../platform/ids";
import type { Platform } from "../../platform/platform";
import { hasOAuth, type OAuthProvider } from "../../providers/oauth-definition";
import type { AccountsContext } from "../context";

export interface OAuthAppView {
  provider: string;
  name: string;
  /** Where the app in use comes from. Absent when there is none. */
  source?: "organisation" | "environment";
  clientId?: string;
  hasSecret: boolean;
  redirectUri: string;
  /** Complete instructions for registering an app. The next two fields are parts of them. */
  instructions: string;
  setupUrl?: string;
  setupHint?: string;
}

type SourcedApp = OAuthApp & { source: OAuthAppView["source"] };

export function redirectUriOf(
  { publicUrl }: Pick<Platform, "publicUrl">,
  owner: Pick<OAuthProvider, "id">,
): string {
  return `${publicUrl}/auth/${owner.id}/callback`;
}

/** The app for a new sign-in, or with `clientId` the one that an earlier grant was issued to. */
export async function requireApp(
  app: Pick<Platform, "config" | "publicUrl" | "db" | "keyring">,
  orgId: string,
  owner: OAuthProvider,
  clientId?: string,
): Promise<OAuthApp> {
  if (owner.discovered) return owner.discovered.app;

  const found = (await appsOf(app, orgId, owner)).find(
    (each) => each.clientId === (clientId ?? each.clientId),
  );
  if (found) return { clientId: found.clientId, clientSecret: found.clientSecret };

  if (clientId) {
    throw new PatchbayError(
      "not_configured",
      `The ${owner.name} app that this sign-in used (${clientId}) is no longer set up.`,
      {
        suggestion: "Set that app up again, or reconnect the account.",
      },
    );
  }

  throw new PatchbayError(
    "not_configured",
    `Signing in to ${owner.name} needs an OAuth app, and none is set up.`,
    {
      suggestion: instructionsFor(app, owner),
    },
  );
}

export async function listApps(
  app: Pick<AccountsContext, "config" | "publicUrl" | "db" | "keyring" | "registry">,
  caller: Caller,
  sceneId: string,
): Promise<{ items: OAuthAppView[] }> {
  const { orgId } = await openScene(app.db, caller, sceneId);
  requirePerson(caller, "list OAuth apps");

  return {
    items: await Promise.all(
      app.registry
        .list()
        .filter(hasOAuth)
        .map((owner) => viewOf(app, orgId, owner)),
    ),
  };
}

/** Sets the organisation's own app, or with `undefined` removes it. A blank secret keeps the stored one, for the same client id. */
export async function setApp(
  app: Pick<AccountsContext, "config" | "publicUrl" | "db" | "keyring" | "registry">,
  caller: Caller,
  sceneId: string,
  providerId: string,
  settings: OAuthApp | undefined,
): Promise<OAuthAppView> {
  const scene = await openScene(app.db, caller, sceneId);
  requireOwner(scene, "set up OAuth apps");

  const owner = app.registry.find(providerId);
  if (!hasOAuth(owner)) throw notFound("provider with OAuth of its own called", providerId);

  const { orgId } = scene;

  await app.db.transaction(async (tx) => {
    await lockOrganisation(tx, orgId);
    const [old] = await tx.delete(oauthApps).where(isAppOf(orgId, owner)).returning();
    if (!settings) return;

    const { clientId, clientSecret } = settings;
    const id = old?.id ?? newId("app");
    const kept = old?.clientId === clientId ? old.sealedSecret : null;

    await tx.insert(oauthApps).values({
      id,
      orgId,
      provider: owner.id,
      clientId,
      sealedSecret: clientSecret ? app.keyring.seal(id, clientSecret) : kept,
    });
  });

  return viewOf(app, orgId, owner);
}

/** The organisation's app comes before the operator's. */
async function appsOf(
  { db, keyring, config }: Pick<Platform, "config" | "db" | "keyring">,
  orgId: string,
  owner: OAuthProvider,
): Promise<SourcedApp[]> {
  const rows = await db.select().from(oauthApps).where(isAppOf(orgId, owner));
  const ofOperator = config.oauthApps.get(owner.id);

  const own = rows.map(
    ({ id, clientId, sealedSecret }): SourcedApp => ({
      source: "organisation",
      clientId,
      clientSecret: sealedSecret ? keyring.open(id, sealedSecret) : undefined,
    }),
  );

  return ofOperator ? [...own, { ...ofOperator, source: "environment" }] : own;
}

function isAppOf(orgId: string, owner: OAuthProvider): SQL | undefined {
  return and(eq(oauthApps.orgId, orgId), eq(oauthApps.provider, owner.id));
}

async function viewOf(
  app: Pick<Platform, "config" | "publicUrl" | "db" | "keyring">,
  orgId: string,
  owner: OAuthProvider,
): Promise<OAuthAppView> {
  const inUse = (await appsOf(app, orgId, owner)).at(0);

  return {
    provider: owner.id,
    name: owner.name,
    source: inUse?.source,
    clientId: inUse?.clientId,
    hasSecret: Boolean(inUse?.clientSecret),
    redirectUri: redirectUriOf(app, owner),
    instructions: instructionsFor(app, owner),
    setupHint: owner.oauth.setupHint,
    setupUrl: owner.oauth.setupUrl,
  };
}

function instructionsFor(app: Pick<Platform, "publicUrl">, owner: OAuthProvider): string {
  const { setupUrl, setupHint, authorizeUrl } = owner.oauth;
  const variable = `PATCHBAY_${owner.id.toUpperCase()}_CLIENT`;
  const redirect = authorizeUrl ? ` with the redirect URI ${redirectUriOf(app, owner)}` : "";

  return [
    `Register an app ${setupUrl ? `at ${setupUrl}` : `with ${owner.name}`}${redirect}.`,
    setupHint,
    `Then an owner saves its client id and secret for the organisation, or the operator sets ${variable}_ID and ${variable}_SECRET.`,
  ]
    .filter(Boolean)
    .join(" ");
}
