import { and, count, eq, inArray, ne, or } from "drizzle-orm";
import { openScene } from "../access/authorize";
import { ACCOUNT_CHANGED } from "../accounts/accounts";
import { deleteUnusedGrants, isSameGrant } from "../accounts/oauth/grants";
import { accountIdOf, isAccountRow } from "../accounts/secrets/vault";
import { announceAsset } from "../events/scene-events";
import { type Caller, requirePerson } from "../identity/callers";
import { changeScene, inOrganisation, type Scene } from "../identity/scene-store";
import { quote } from "../lib/errors";
import { formatCount } from "../lib/text/text";
import type { Db } from "../platform/db/database";
import { type AssetRow, assets } from "../platform/db/schema/assets";
import { calls } from "../platform/db/schema/calls";
import { chats } from "../platform/db/schema/chats";
import { scenes } from "../platform/db/schema/identity";
import { grants } from "../platform/db/schema/oauth";
import { findAssetType, storedType } from "../providers/definition";
import { hasOAuth } from "../providers/oauth-definition";
import { requireAsset } from "./asset-store";
import { type AssetView, toAssetView } from "./asset-view";
import type { AssetsContext } from "./context";
import { confirmationOf } from "./display";
import type { CrudRequest } from "./forms/crud";
import { openAsset } from "./read";

/** What deleting an asset affects. */
export interface Removal {
  /** The question to ask before deleting: the provider's own, or a default. */
  confirm: string;
  consequences: string[];
  /** Whether the asset is also deleted at the service. */
  deletesAtService: boolean;
  /** The assets that belong to an account, in every scene. */
  assets: { sceneId: string; sceneName: string; type: string; count: number }[];
  chats: number;
  waitingCalls: number;
  revokesGrant: boolean;
}

export type RemovedAsset = AssetView & { removal: Removal };

export async function previewRemoval(
  app: Pick<AssetsContext, "db" | "registry">,
  caller: Caller,
  id: string,
): Promise<Removal> {
  const { row, scene } = await openAsset(app, caller, id);
  requirePerson(caller, "delete accounts and assets");

  return describeRemoval(app, app.db, scene, row);
}

/** Removes an asset whose provider is no longer installed, so no delete tool can run. */
export async function removeOrphan(
  app: AssetsContext,
  caller: Caller,
  { provider, sceneId, type, assetId = "" }: CrudRequest,
): Promise<RemovedAsset> {
  const scene = await openScene(app.db, caller, sceneId);
  requirePerson(caller, "delete accounts and assets");

  const bareType = type.replace(`${provider}/`, "");
  const row = await requireAsset(
    app.db,
    scene,
    assetId.replace(`${provider}:`, ""),
    storedType(provider, bareType),
  );

  return removeAsset(app, scene, row);
}

/** Deletes the row. For an account, also its assets, and its grant unless another account uses it. */
export async function removeAsset(
  app: AssetsContext,
  scene: Scene,
  row: AssetRow,
): Promise<RemovedAsset> {
  const { removal, removed, unusedGrants } = await changeScene(
    app.db,
    scene,
    row.scope,
    async (tx) => ({
      removal: await describeRemoval(app, tx, scene, row),
      removed: await tx
        .delete(assets)
        .where(or(eq(assets.id, row.id), eq(assets.accountAssetId, row.id)))
        .returning({
          id: assets.id,
          type: assets.type,
          sceneId: assets.sceneId,
          scope: assets.scope,
        }),
      unusedGrants: isAccountRow(row) ? await deleteUnusedGrants(tx, scene.orgId) : [],
    }),
  );

  for (const gone of removed) announceAsset(app, gone, "removed");
  if (isAccountRow(row)) app.bus.publish(ACCOUNT_CHANGED, row.id);
  await app.tasks.track(() => app.accounts.revokeGrants(unusedGrants));

  return { ...toAssetView(app, row), removal };
}

async function describeRemoval(
  app: Pick<AssetsContext, "registry">,
  db: Db,
  scene: Scene,
  row: AssetRow,
): Promise<Removal> {
  const provider = app.registry.find(row.provider);
  const deletion = provider && findAssetType(provider, row.type)?.crud?.delete;
  const service = provider?.name ?? row.provider;

  const facts = {
    deletesAtService: Boolean(deletion?.tool),
    ...(await dependantsOf(app, db, scene, row)),
  };
  const counted = (number: number, one: string, many: string): string =>
    `${formatCount(number)} ${number === 1 ? one : many}`;

  const consequences = [
    facts.deletesAtService && `It is deleted at ${service} too.`,
    ...facts.assets.map(({ sceneName, type, count }) => {
      const { name = type, namePlural = type } = (provider && findAssetType(provider, type)) ?? {};

      return `${quote(sceneName)} loses ${counted(count, name, namePlural)}. Nothing is deleted at ${service}.`;
    }),
    facts.chats > 0 && `${counted(facts.chats, "chat loses its", "chats lose their")} model.`,
    facts.waitingCalls > 0 &&
      `${counted(facts.waitingCalls, "call that waits", "calls that wait")} for approval will not run.`,
    facts.revokesGrant && `Patchbay's access is revoked at ${service}.`,
  ];

  return {
    confirm: confirmationOf(deletion?.confirm, row) ?? `Remove ${quote(row.name)}?`,
    consequences: consequences.filter((line) => line !== false),
    ...facts,
  };
}

async function dependantsOf(
  app: Pick<AssetsContext, "registry">,
  db: Db,
  scene: Scene,
  row: AssetRow,
): Promise<Pick<Removal, "assets" | "chats" | "waitingCalls" | "revokesGrant">> {
  const accountId = isAccountRow(row) && accountIdOf(row);
  if (!accountId) return { assets: [], chats: 0, waitingCalls: 0, revokesGrant: false };

  const sceneIds = db.select({ id: scenes.id }).from(scenes).where(inOrganisation(scene.orgId));

  return {
    assets: await db
      .select({ sceneId: scenes.id, sceneName: scenes.name, type: assets.type, count: count() })
      .from(assets)
      .innerJoin(scenes, eq(scenes.id, assets.sceneId))
      .where(eq(assets.accountAssetId, row.id))
      .groupBy(scenes.id, assets.type)
      .orderBy(scenes.id, assets.type),
    chats: await db.$count(
      chats,
      and(inArray(chats.sceneId, sceneIds), eq(chats.accountId, accountId)),
    ),
    waitingCalls: await db.$count(
      calls,
      and(
        inArray(calls.sceneId, sceneIds),
        eq(calls.accountId, accountId),
        eq(calls.status, "awaiting_approval"),
      ),
    ),
    revokesGrant: await isLastOnRevocableGrant(app, db, row),
  };
}

async function isLastOnRevocableGrant(
  { registry }: Pick<AssetsContext, "registry">,
  db: Db,
  { id, grantId }: AssetRow,
): Promise<boolean> {
  const [grant] = grantId ? await db.select().from(grants).where(eq(grants.id, grantId)) : [];
  const owner = grant && registry.find(grant.provider);
  if (!hasOAuth(owner) || !(owner.oauth.revokeUrl ?? owner.oauth.revoke)) return false;

  const sameGrants = db
    .select({ id: grants.id })
    .from(grants)
    .where(or(eq(grants.id, grant.id), isSameGrant(grant)));

  return (
    (await db.$count(assets, and(inArray(assets.grantId, sameGrants), ne(assets.id, id)))) === 0
  );
}
