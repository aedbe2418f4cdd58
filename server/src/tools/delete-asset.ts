import { accountIdOf, isAccountRow } from "../accounts/vault";
import type { AssetView } from "../assets/asset-store";
import {
  type CrudRequest,
  notOffered,
  openCrudTarget,
  removeAsset,
  requireTargetAsset,
} from "../assets/crud";
import type { Caller } from "../identity/callers";
import type { Scene } from "../identity/scene-store";
import { PatchbayError, quote } from "../lib/errors";
import type { AssetRow } from "../platform/schema/assets";
import { codeType } from "../providers/definition";
import { callTool } from "./call/call-tool";
import { findTool } from "./call/find-tool";
import type { ToolsContext } from "./context";

/** The `delete` of the CRUD route. It lives among the tools because it may have to call one. */
export async function deleteAsset(
  app: ToolsContext,
  caller: Caller,
  request: CrudRequest,
): Promise<AssetView> {
  const target = await openCrudTarget(app, caller, request);
  const row = await requireTargetAsset(app.db, target, request.assetId);
  const deletion = target.type.crud?.delete;

  // A person can always take a credential back, whatever its provider declares.
  if (!deletion && !isAccountRow(row)) throw notOffered(target, "delete");
  if (deletion?.tool) await deleteAtService(app, caller, target.scene, row, deletion.tool);

  return removeAsset(app, target.scene, row);
}

async function deleteAtService(
  app: ToolsContext,
  caller: Caller,
  scene: Scene,
  row: AssetRow,
  name: string,
): Promise<void> {
  const { schema } = findTool(await app.toolsets.get(scene), name);

  const typed = Object.entries(schema.properties ?? {}).find(
    ([, { assetType }]) => assetType === codeType(row.type),
  );
  const argument = typed?.[0] ?? (schema.required?.length === 1 ? schema.required[0] : undefined);

  if (!argument && !isAccountRow(row)) {
    throw new PatchbayError(
      "provider_error",
      `No argument of ${name} has the assetType ${quote(codeType(row.type))}.`,
    );
  }

  const input = { ...(argument && { [argument]: row.externalId }), accountId: accountIdOf(row) };
  const { error } = await callTool(app, { caller, sceneId: scene.id, name, input });

  if (error)
    throw PatchbayError.from({
      ...error,
      message: `${quote(row.name)} was kept. ${error.message}`,
    });
}
