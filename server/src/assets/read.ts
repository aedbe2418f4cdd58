import { and, eq, gt, ilike, inArray, like, notLike, or, type SQL } from "drizzle-orm";
import { unionAll } from "drizzle-orm/pg-core";
import { type OpenScene, openScene, tryOpenScene } from "../access/authorize";
import type { Caller } from "../identity/callers";
import type { Scene } from "../identity/scene-store";
import { notFound } from "../lib/errors";
import type { Db } from "../platform/db/database";
import { leadingKey, type Page, type PageRequest, toPage } from "../platform/db/paging";
import { type AssetRow, assets } from "../platform/db/schema/assets";
import type { Platform } from "../platform/platform";
import { ACCOUNT_TYPE } from "../providers/definition";
import { findAsset } from "./asset-store";
import { type AssetView, toAssetView } from "./asset-view";
import type { AssetsContext } from "./context";

export interface AssetFilter extends PageRequest {
  /** Only accounts, or only other assets. */
  kind?: "account" | "pinned";
  provider?: string;
  type?: string;
  accountId?: string;
  /** The service's own id of the parent. */
  parentId?: string;
  search?: string;
}

export async function listAssets(
  app: Pick<AssetsContext, "config" | "db" | "registry">,
  caller: Caller,
  sceneId: string,
  filter: AssetFilter,
): Promise<Page<AssetView>> {
  const rows = await selectAssets(app.db, await openScene(app.db, caller, sceneId), filter);

  return toPage(rows, filter, (row) => toAssetView(app, row));
}

/** A single query for any size of scene. It returns one row more than the limit, for `toPage`. */
export function selectAssets(db: Db, scene: Scene, filter: AssetFilter): Promise<AssetRow[]> {
  const { kind, provider, type, accountId, parentId, search, cursor, limit } = filter;
  const when = (
    value: string | undefined,
    condition: (value: string) => SQL | undefined,
  ): SQL | undefined => (value ? condition(value) : undefined);

  const passes = and(
    when(kind, () => (kind === "account" ? like : notLike)(assets.type, `%/${ACCOUNT_TYPE}`)),
    when(provider, (id) => eq(assets.provider, id)),
    when(type, (name) => inArray(assets.type, [name, `${provider}/${name}`])),
    when(accountId?.replace(/^\w+:/, ""), (id) =>
      or(eq(assets.accountAssetId, id), eq(assets.id, id)),
    ),
    when(parentId, (id) => eq(assets.parentExternalId, id)),
    when(search?.trim(), (text) => ilike(assets.name, `%${text.replace(/[\\%_]/g, "\\$&")}%`)),
    when(cursor, (id) => gt(assets.id, id)),
  );

  // Equivalent to `visibleIn`, as a union: an index can return each half in order, but not an OR.
  const pageOf = (sceneId: string, scope?: SQL) =>
    db
      .select()
      .from(assets)
      .where(and(leadingKey(assets.sceneId, sceneId), scope, passes))
      .orderBy(assets.sceneId, assets.id)
      .limit(limit + 1);

  if (scene.id === scene.orgId) return pageOf(scene.id);

  return unionAll(pageOf(scene.id), pageOf(scene.orgId, eq(assets.scope, "org")))
    .orderBy(assets.id)
    .limit(limit + 1);
}

/**
 * Loads an asset by id, with a scene in which the caller can see it: `sceneId` if given, else the
 * scene of an agent's token, else the asset's own.
 */
export async function openAsset(
  app: Pick<Platform, "db">,
  caller: Caller,
  id: string,
  sceneId?: string,
): Promise<{ row: AssetRow; scene: OpenScene }> {
  const [home] = await app.db
    .select({ sceneId: assets.sceneId })
    .from(assets)
    .where(eq(assets.id, id));

  const scene =
    home &&
    (await tryOpenScene(
      app.db,
      caller,
      sceneId ?? (caller.kind === "agent" ? caller.sceneId : home.sceneId),
    ));
  const row = scene && (await findAsset(app.db, scene, id));
  if (!row) throw notFound("asset", id);

  return { row, scene };
}
