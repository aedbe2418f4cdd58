import { openScene } from "../../access/authorize";
import { type AssetView, toAssetView } from "../../assets/asset-view";
import { type BrowsePage, type BrowseRequest, browsePinned } from "../../assets/browse/page";
import { openAsset } from "../../assets/read";
import type { Caller } from "../../identity/callers";
import type { Scene } from "../../identity/scene-store";
import { notFound, PatchbayError } from "../../lib/errors";
import type { Db } from "../../platform/db/database";
import type { ToolsContext } from "../context";
import { decide, loadPinnedOnly, loadRules } from "./decide";

/** Browsing, under the scene's policy. */
export async function browse(
  app: Pick<ToolsContext, "publicUrl" | "db" | "keyring" | "assets" | "registry">,
  caller: Caller,
  providerId: string,
  { sceneId, ...request }: BrowseRequest & { sceneId: string },
): Promise<BrowsePage> {
  const scene = await openScene(app.db, caller, sceneId);
  const provider = app.registry.get(providerId);

  if (!(await mayAskService(app.db, caller, scene, provider.id))) {
    throw new PatchbayError(
      "denied",
      `This scene's policy does not let a scene token browse ${provider.name}.`,
    );
  }

  const isRestricted =
    caller.kind === "agent" && (await loadPinnedOnly(app.db, scene)).includes(provider.id);

  return isRestricted
    ? browsePinned(app, scene, provider, request)
    : app.assets.browseScene(scene, provider, request);
}

/** An asset with its live state, which is fetched first if that is asked for, overdue or missing. */
export async function getAsset(
  app: Pick<ToolsContext, "config" | "db" | "assets" | "registry">,
  caller: Caller,
  id: string,
  refresh: boolean,
): Promise<AssetView> {
  const { row, scene } = await openAsset(app, caller, id);

  const isWanted = refresh || row.nextCheckAt <= new Date() || !(row.fetchedAt ?? row.checkError);
  const current =
    isWanted && (await mayAskService(app.db, caller, scene, row.provider))
      ? await app.assets.checkAsset(row)
      : row;
  if (!current) throw notFound("asset", id);

  return toAssetView(app, current);
}

/** Reading cannot wait for approval, so an agent needs `allow`. */
async function mayAskService(
  db: Db,
  caller: Caller,
  scene: Scene,
  providerId: string,
): Promise<boolean> {
  return caller.kind === "person" || decide(await loadRules(db, scene), providerId) === "allow";
}
