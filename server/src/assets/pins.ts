import { and, eq, isNull, sql } from "drizzle-orm";
import { openScene } from "../access/authorize";
import type { Binding } from "../accounts/binding";
import { isAccountRow } from "../accounts/secrets/vault";
import { announceAsset } from "../events/scene-events";
import { type Caller, requirePerson } from "../identity/callers";
import { changeScene, findScene, type Scene } from "../identity/scene-store";
import type { BrowsableItem } from "../lib/browse";
import { invalidField, notFound, PatchbayError } from "../lib/errors";
import type { ConfigFieldDefinition } from "../lib/form-fields";
import type { JsonObject } from "../lib/json";
import type { AssetToSave } from "../lib/scope/provider-scope";
import { formatCount, shorten } from "../lib/text/text";
import { type AssetRow, assets } from "../platform/db/schema/assets";
import { newId } from "../platform/ids";
import {
  ACCOUNT_TYPE,
  formFieldsOf,
  requireActive,
  requireAssetType,
  storedType,
} from "../providers/definition";
import { homeOf, requireAsset } from "./asset-store";
import { type AssetView, toAssetView } from "./asset-view";
import type { AssetsContext } from "./context";
import { owningAccount } from "./forms/crud";
import { markDue } from "./health/check-asset";
import { removeAsset } from "./removal";

export interface PinRequest {
  provider: string;
  type: string;
  item: BrowsableItem;
}

const MAX_METADATA_LENGTH = 32_000;
const MAX_NAME_LENGTH = 200;

/** Saves a browsed item as an asset, or updates its pin. The item is untrusted client input. */
export async function pinAsset(
  app: AssetsContext,
  caller: Caller,
  sceneId: string,
  request: PinRequest,
): Promise<AssetView> {
  const scene = await openScene(app.db, caller, sceneId);
  requirePerson(caller, "pin assets");

  return toAssetView(app, await storePin(app, scene, request));
}

/** Pins an item that a running tool created, under the call's account. */
export async function pinCreatedAsset(
  app: Pick<AssetsContext, "publicUrl" | "db" | "keyring" | "bus" | "registry">,
  { provider, account, redactor }: Binding,
  sceneId: string,
  { type, id, name, description, metadata }: AssetToSave,
): Promise<void> {
  const scene = await findScene(app.db, sceneId);
  if (!scene) throw notFound("scene", sceneId);

  const item = {
    id: redactor.text(id),
    name: shorten(redactor.text(name), MAX_NAME_LENGTH),
    description: description && redactor.text(description),
    metadata: redactor.json(metadata),
    accountId: account?.id,
  };
  const row = await storePin(app, scene, { provider: provider.id, type, item });

  await markDue(app.db, [row.id]);
}

async function storePin(
  app: Pick<AssetsContext, "publicUrl" | "db" | "keyring" | "bus" | "registry">,
  scene: Scene,
  request: PinRequest,
): Promise<AssetRow> {
  const provider = app.registry.get(request.provider);
  const type = requireAssetType(provider, request.type);
  requireActive(provider);

  if (type.id === ACCOUNT_TYPE) throw invalidField("type", "An account is connected, not pinned.");

  const {
    id: externalId,
    name,
    description = null,
    parentId = null,
    accountId,
    metadata = {},
  } = request.item;
  refuseBadMetadata(formFieldsOf(type), metadata);

  const accountAssetId = await owningAccount(app, { scene, provider, type }, accountId);
  const identity = {
    ...homeOf(scene, type),
    provider: provider.id,
    type: storedType(provider.id, type.id),
    externalId,
    accountAssetId,
  };

  const isSame = and(
    eq(assets.sceneId, identity.sceneId),
    eq(assets.type, identity.type),
    eq(assets.externalId, externalId),
    accountAssetId ? eq(assets.accountAssetId, accountAssetId) : isNull(assets.accountAssetId),
  );

  const { row, isNew } = await changeScene(app.db, scene, identity.scope, async (tx) => {
    const [existing] = await tx.select().from(assets).where(isSame);

    // Form fields keep their stored values or defaults, since no form validated the item's.
    const settings = (existing ? formFieldsOf(type) : (type.configFields ?? [])).map((field) => [
      field.id,
      existing ? existing.fields[field.id] : field.default,
    ]);
    const shown = {
      description,
      parentExternalId: parentId,
      fields: { ...metadata, ...Object.fromEntries(settings) },
    };
    const keptName =
      existing && formFieldsOf(type).some(({ id }) => id === "name") ? existing.name : name;

    const [row] = existing
      ? await tx
          .update(assets)
          .set({ ...shown, name: keptName, updatedAt: sql`now()` })
          .where(eq(assets.id, existing.id))
          .returning()
      : await tx
          .insert(assets)
          .values({
            id: newId("ast"),
            ...identity,
            ...shown,
            name,
            secretFields: [],
          })
          .returning();

    return { row, isNew: !existing };
  });

  announceAsset(app, row, isNew ? "added" : "updated");

  return row;
}

function refuseBadMetadata(formFields: ConfigFieldDefinition[], metadata: JsonObject): void {
  const secret = formFields.find((field) => field.type.kind === "secret" && field.id in metadata);

  if (secret) {
    throw invalidField(
      `item.metadata.${secret.id}`,
      `${secret.label} is a secret, and cannot be set by pinning.`,
    );
  }

  if (JSON.stringify(metadata).length > MAX_METADATA_LENGTH) {
    throw invalidField(
      "item.metadata",
      `An item's metadata may have at most ${formatCount(MAX_METADATA_LENGTH)} characters.`,
    );
  }
}

/** Deletes an asset from Patchbay. Nothing changes at the service. */
export async function unpinAsset(
  app: AssetsContext,
  caller: Caller,
  sceneId: string,
  assetId: string,
): Promise<AssetView> {
  const scene = await openScene(app.db, caller, sceneId);
  const row = await requireAsset(app.db, scene, assetId);
  requirePerson(caller, "unpin assets");

  // An uninstalled provider's account may be unpinned, since it has no form to delete it from.
  if (isAccountRow(row) && app.registry.find(row.provider)) {
    throw new PatchbayError("invalid_request", "An account is removed, not unpinned.", {
      suggestion: `Use POST /api/providers/${row.provider}/crud with the action "delete".`,
    });
  }

  const { removal, ...asset } = await removeAsset(app, scene, row);

  return asset;
}
