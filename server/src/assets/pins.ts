import { sql } from "drizzle-orm";
import type { AccountsContext } from "../accounts/context";
import { isAccountRow } from "../accounts/vault";
import { openScene, requirePerson } from "../identity/access";
import type { Caller } from "../identity/callers";
import { changeScene } from "../identity/scene-store";
import type { BrowsableItem } from "../lib/browse";
import { PatchbayError } from "../lib/errors";
import { newId } from "../platform/ids";
import { assets } from "../platform/schema/assets";
import {
  ACCOUNT_TYPE,
  editFieldsOf,
  requireActive,
  requireAssetType,
  storedType,
} from "../providers/definition";
import { type AssetView, homeOf, requireAsset, toAssetView } from "./asset-store";
import { owningAccount, removeAsset } from "./crud";

export interface PinRequest {
  provider: string;
  type: string;
  item: BrowsableItem;
}

/** Saves a browsed item as an asset. The item comes from the client, so nothing in it is trusted. */
export async function pinAsset(
  app: AccountsContext,
  caller: Caller,
  sceneId: string,
  request: PinRequest,
): Promise<AssetView> {
  const scene = await openScene(app, caller, sceneId);
  requirePerson(caller, "pin assets");

  const provider = app.registry.get(request.provider);
  const type = requireAssetType(provider, request.type);
  requireActive(provider);

  if (type.id === ACCOUNT_TYPE) {
    throw new PatchbayError("invalid_request", "An account is connected, not pinned.", {
      field: "type",
    });
  }

  const {
    id,
    name,
    description = null,
    parentId = null,
    accountId,
    metadata: fields = {},
  } = request.item;
  const formFields = [type.crud?.create?.fields, editFieldsOf(type), type.configFields].flatMap(
    (form) => form ?? [],
  );
  const secret = formFields.find((field) => field.type.kind === "secret" && field.id in fields);

  if (secret) {
    throw new PatchbayError(
      "invalid_request",
      `${secret.label} is a secret, and cannot be set by pinning.`,
      {
        field: `item.metadata.${secret.id}`,
      },
    );
  }

  const accountAssetId = await owningAccount(app, { scene, provider, type }, accountId);
  const home = homeOf(scene, type);
  const shown = { name, description, parentExternalId: parentId, fields };

  const [row] = await changeScene(app.db, scene, home.scope, (tx) =>
    tx
      .insert(assets)
      .values({
        id: newId("ast"),
        ...home,
        provider: provider.id,
        type: storedType(provider.id, type.id),
        externalId: id,
        accountAssetId,
        secretFields: [],
        ...shown,
      })
      .onConflictDoUpdate({
        target: [assets.sceneId, assets.type, assets.accountAssetId, assets.externalId],
        set: { ...shown, updatedAt: sql`now()` },
      })
      .returning(),
  );

  return toAssetView(row);
}

/** Forgets an asset. Nothing happens at the service. */
export async function unpinAsset(
  app: AccountsContext,
  caller: Caller,
  sceneId: string,
  assetId: string,
): Promise<AssetView> {
  const scene = await openScene(app, caller, sceneId);
  const row = await requireAsset(app.db, scene, assetId);
  requirePerson(caller, "unpin assets");

  // The CRUD route needs the provider, so this is the only way to be rid of a removed one's account.
  if (isAccountRow(row) && app.registry.find(row.provider)) {
    throw new PatchbayError("invalid_request", "An account is removed, not unpinned.", {
      suggestion: `Use POST /api/providers/${row.provider}/crud with the action "delete".`,
    });
  }

  return removeAsset(app, scene, row);
}
