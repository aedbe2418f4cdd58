/** Adds display text, pin ids and groups to the items that a provider's `browse` returned. */

import { and, inArray, sql } from "drizzle-orm";
import { accountsOf, chooseAccount, loadAccounts } from "../../accounts/accounts";
import { accountIdOf, isAccountRow } from "../../accounts/secrets/vault";
import type { Scene } from "../../identity/scene-store";
import type { BrowsableItem, BrowseParams, BrowseResult } from "../../lib/browse";
import type { Db } from "../../platform/db/database";
import { toPage } from "../../platform/db/paging";
import { assets } from "../../platform/db/schema/assets";
import type { Platform } from "../../platform/platform";
import type { AssetTypeDefinition } from "../../providers/base";
import { ACCOUNT_TYPE, requireAssetType, storedType } from "../../providers/definition";
import type { UnifiedProvider } from "../../providers/unified";
import { findAsset, visibleIn } from "../asset-store";
import { type Display, displayOf } from "../display";
import { selectAssets } from "../read";

export type BrowseRequest = Omit<BrowseParams, "sceneId">;

export interface BrowsedItem extends BrowsableItem {
  type: string;
  display: Display;
  /** Set if the item is pinned. */
  assetId?: string;
}

export interface BrowsePage extends BrowseResult {
  items: BrowsedItem[];
  accounts: { id: string; name: string }[];
  needsConnection: boolean;
  /** For a type with `groupByParent`: the sections of this page, in order. */
  groups?: { parentId?: string; accountId?: string; name: string; count: number }[];
}

const PINNED_PER_PAGE = 100;

/** Resolves a `parentId` that is an asset id to the service's id and the asset's account. */
export async function followPinnedParent(
  db: Db,
  scene: Scene,
  provider: UnifiedProvider,
  request: BrowseRequest,
): Promise<BrowseRequest> {
  const { accountId, parentId } = request;

  const parent = parentId?.startsWith("ast_") ? await findAsset(db, scene, parentId) : undefined;
  if (parent?.provider !== provider.id) return request;

  // An account has no id at the service, so as a parent it only selects the account.
  return {
    ...request,
    accountId: accountId ?? accountIdOf(parent),
    parentId: isAccountRow(parent) ? undefined : parent.externalId,
  };
}

export async function presentItems(
  db: Db,
  scene: Scene,
  provider: UnifiedProvider,
  type: AssetTypeDefinition,
  found: BrowsableItem[],
): Promise<Pick<BrowsePage, "items" | "groups">> {
  const stored = storedType(provider.id, type.id);
  const parentType = storedType(provider.id, type.parent ?? "");
  const ids = [
    ...new Set(
      found.flatMap(({ id, parentId }) => (type.groupByParent && parentId ? [id, parentId] : id)),
    ),
  ];

  const pinned = await db
    .select()
    .from(assets)
    .where(
      and(
        visibleIn(scene),
        inArray(assets.type, [stored, parentType]),
        sql`${assets.externalId} in (select json_array_elements_text(${JSON.stringify(ids)}::text::json))`,
      ),
    );
  const byKey = new Map(
    pinned.map((row) => [`${row.type} ${accountIdOf(row)} ${row.externalId}`, row]),
  );

  const items = found.map((item) => ({
    ...item,
    type: stored,
    assetId:
      type.id === ACCOUNT_TYPE
        ? item.accountId?.split(":")[1]
        : byKey.get(`${stored} ${item.accountId} ${item.id}`)?.id,
    display: displayOf(type, {
      ...item,
      externalId: item.id,
      parentExternalId: item.parentId,
      fields: item.metadata ?? {},
    }),
  }));
  if (!type.groupByParent) return { items };

  const sections = [
    ...Map.groupBy(items, ({ accountId, parentId }) => `${accountId} ${parentId}`).values(),
  ];

  return {
    items: sections.flat(),
    groups: sections.map(([{ parentId, parentName, accountId }, ...others]) => ({
      parentId,
      accountId,
      name:
        parentName ??
        byKey.get(`${parentType} ${accountId} ${parentId}`)?.name ??
        parentId ??
        type.namePlural,
      count: others.length + 1,
    })),
  };
}

/** Browses pinned assets without calling the provider, for callers who may see nothing else. */
export async function browsePinned(
  app: Pick<Platform, "publicUrl" | "db" | "keyring">,
  scene: Scene,
  provider: UnifiedProvider,
  asked: BrowseRequest,
): Promise<BrowsePage> {
  const type = requireAssetType(provider, asked.type);
  const request = await followPinnedParent(app.db, scene, provider, asked);

  const accounts = accountsOf(await loadAccounts(app, scene.orgId), provider);
  const accountId = request.accountId && chooseAccount(provider, accounts, request.accountId).id;

  const filter = {
    ...request,
    accountId,
    provider: provider.id,
    type: type.id,
    limit: PINNED_PER_PAGE,
  };
  const { items, nextCursor } = toPage(
    await selectAssets(app.db, scene, filter),
    filter,
    (row) => ({
      id: isAccountRow(row) ? row.id : row.externalId,
      name: row.name,
      description: row.description ?? undefined,
      accountId: accountIdOf(row),
      parentId: row.parentExternalId ?? undefined,
      metadata: row.fields,
    }),
  );

  return {
    ...(await presentItems(app.db, scene, provider, type, items)),
    accounts: accounts.map(({ id, name }) => ({ id, name })),
    needsConnection: false,
    message:
      items.length === 0 ? "Only pinned assets can be browsed here, and none matches." : undefined,
    nextCursor,
  };
}
