import { and, eq, or, type SQL } from "drizzle-orm";
import type { Scene } from "../identity/scene-store";
import { notFound } from "../lib/errors";
import type { Db } from "../platform/db/database";
import { type AssetRow, assets } from "../platform/db/schema/assets";
import type { AssetTypeDefinition } from "../providers/base";
import { ACCOUNT_TYPE, storedType } from "../providers/definition";

/** The assets visible in a scene: its own, and its organisation's with scope `org`. */
export function visibleIn(scene: Scene): SQL | undefined {
  return or(
    eq(assets.sceneId, scene.id),
    and(eq(assets.sceneId, scene.orgId), eq(assets.scope, "org")),
  );
}

/** The scene that stores an asset of this type when it is added in `scene`. */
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

/** Accounts always belong to the organisation. */
export async function insertAccount(
  tx: Db,
  orgId: string,
  provider: string,
  values: Pick<AssetRow, "id" | "name" | "fields"> & Partial<AssetRow>,
): Promise<AssetRow> {
  const type = storedType(provider, ACCOUNT_TYPE);
  const defaults = { externalId: values.id, secretFields: [] };

  const [row] = await tx
    .insert(assets)
    .values({ ...defaults, ...values, sceneId: orgId, scope: "org", provider, type })
    .returning();

  return row;
}
