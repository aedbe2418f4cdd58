import { and, eq, or, type SQL } from "drizzle-orm";
import { accountIdOf } from "../accounts/vault";
import type { Scene } from "../identity/scene-store";
import { notFound } from "../lib/errors";
import type { JsonObject } from "../lib/json";
import type { Db } from "../platform/database";
import { type AssetRow, assets } from "../platform/schema/assets";
import type { AssetTypeDefinition } from "../providers/base";

/** An asset as callers see it: no secret, only the names of those that are set. */
export interface AssetView {
  id: string;
  sceneId: string;
  provider: string;
  type: string;
  name: string;
  description?: string;
  externalId: string;
  accountId?: string;
  parentId?: string;
  fields: JsonObject;
  secretFields: string[];
  /** It was connected by signing in, and can be reconnected. */
  signedIn: boolean;
  /** Its sign-in has lapsed. Only the routes that read assets say so. */
  needsReconnect?: true;
  createdAt: Date;
  updatedAt: Date;
}

export function toAssetView(row: AssetRow): AssetView {
  const {
    id,
    sceneId,
    provider,
    type,
    name,
    externalId,
    fields,
    secretFields,
    createdAt,
    updatedAt,
  } = row;

  return {
    id,
    sceneId,
    provider,
    type,
    name,
    description: row.description ?? undefined,
    externalId,
    accountId: accountIdOf(row),
    parentId: row.parentExternalId ?? undefined,
    signedIn: row.grantId !== null,
    fields,
    secretFields,
    createdAt,
    updatedAt,
  };
}

/** A scene shows its own assets and its organisation's `org` assets. */
export function visibleIn(scene: Scene): SQL | undefined {
  return or(
    eq(assets.sceneId, scene.id),
    and(eq(assets.sceneId, scene.orgId), eq(assets.scope, "org")),
  );
}

/** Where an asset of this type, added in this scene, is kept. */
export function homeOf(
  scene: Scene,
  { scope = "scene" }: AssetTypeDefinition,
): Pick<AssetRow, "sceneId" | "scope"> {
  return { sceneId: scope === "org" ? scene.orgId : scene.id, scope };
}

export async function findAsset(
  db: Db,
  scene: Scene,
  id: string,
  type?: string,
): Promise<AssetRow | undefined> {
  const [row] = await db
    .select()
    .from(assets)
    .where(and(eq(assets.id, id), visibleIn(scene), type ? eq(assets.type, type) : undefined));

  return row;
}

export async function requireAsset(
  db: Db,
  scene: Scene,
  id: string,
  type?: string,
): Promise<AssetRow> {
  const row = await findAsset(db, scene, id, type);
  if (!row) throw notFound(type ? `${type} asset` : "asset", id);

  return row;
}

export function loadSceneAssets(db: Db, scene: Scene): Promise<AssetRow[]> {
  return db.select().from(assets).where(visibleIn(scene)).orderBy(assets.id);
}
