import { and, eq, sql } from "drizzle-orm";
import { accountsOf, chooseAccount, loadAccounts, tryToOpen } from "../accounts/accounts";
import type { AccountsContext } from "../accounts/context";
import { isAccountRow, sealFields } from "../accounts/vault";
import { openScene, requirePerson } from "../identity/access";
import type { Caller } from "../identity/callers";
import { changeScene, type Scene } from "../identity/scene-store";
import { PatchbayError, quote } from "../lib/errors";
import type { JsonObject } from "../lib/json";
import type { Db } from "../platform/database";
import { newId } from "../platform/ids";
import { type AssetRow, assets } from "../platform/schema/assets";
import type { AssetTypeDefinition } from "../providers/base";
import {
  ACCOUNT_TYPE,
  editFieldsOf,
  needsAccount,
  requireActive,
  requireAssetType,
  storedType,
} from "../providers/definition";
import type { UnifiedProvider } from "../providers/unified";
import { type AssetView, homeOf, requireAsset, toAssetView, visibleIn } from "./asset-store";
import { type FormValues, readForm } from "./forms";

export interface CrudRequest {
  provider: string;
  sceneId: string;
  type: string;
  assetId?: string;
  /** For a new asset that belongs to an account, when there are several. */
  accountId?: string;
  fields?: JsonObject;
}

export interface CrudTarget {
  scene: Scene;
  provider: UnifiedProvider;
  type: AssetTypeDefinition;
}

export async function openCrudTarget(
  app: AccountsContext,
  caller: Caller,
  request: CrudRequest,
): Promise<CrudTarget> {
  const scene = await openScene(app, caller, request.sceneId);
  requirePerson(caller, "create, edit or delete accounts and assets");

  const provider = app.registry.get(request.provider);

  return { scene, provider, type: requireAssetType(provider, request.type) };
}

export function requireTargetAsset(
  db: Db,
  { scene, provider, type }: CrudTarget,
  assetId: string | undefined,
): Promise<AssetRow> {
  if (!assetId) {
    throw new PatchbayError("invalid_request", "Say which asset, in assetId.", {
      field: "assetId",
    });
  }

  // An account may also be named by the id that browse and tools use.
  return requireAsset(
    db,
    scene,
    assetId.replace(`${provider.id}:`, ""),
    storedType(provider.id, type.id),
  );
}

export function notOffered({ provider, type }: CrudTarget, what: string): PatchbayError {
  return new PatchbayError(
    "invalid_request",
    `${provider.name} does not offer to ${what} ${type.namePlural}.`,
    {
      field: "action",
    },
  );
}

export async function createAsset(
  app: AccountsContext,
  caller: Caller,
  request: CrudRequest,
): Promise<AssetView> {
  const target = await openCrudTarget(app, caller, request);
  const { scene, provider, type } = target;
  requireActive(provider);

  if (type.crud?.create?.method !== "form") throw notOffered(target, "fill in a form for");

  const values = readForm(type.crud.create.fields ?? [], request.fields ?? {});
  const accountAssetId = await owningAccount(app, target, request.accountId);
  const home = homeOf(scene, type);
  const id = newId("ast");

  const [row] = await changeScene(app.db, scene, home.scope, async (tx) => {
    const siblings = await siblingNames(tx, target);

    return tx
      .insert(assets)
      .values({
        id,
        ...home,
        provider: provider.id,
        type: storedType(provider.id, type.id),
        name: nameIn(values) ?? unusedName(target, siblings),
        externalId: id,
        accountAssetId,
        ...sealFields(app.keyring, id, values.fields, values.secrets),
      })
      .returning();
  });

  return toAssetView(row);
}

export async function editAsset(
  app: AccountsContext,
  caller: Caller,
  request: CrudRequest,
): Promise<AssetView> {
  const target = await openCrudTarget(app, caller, request);

  const [edited] = await changeScene(
    app.db,
    target.scene,
    homeOf(target.scene, target.type).scope,
    async (tx) => {
      const row = await requireTargetAsset(tx, target, request.assetId);

      const form = editFieldsOf(target.type);
      if (!form) throw notOffered(target, "edit");

      // Secrets that can no longer be read count as missing, so that giving them again mends the asset.
      const { secrets } = tryToOpen(app.keyring, row);
      const values = readForm(form, request.fields ?? {}, { fields: row.fields, secrets });

      return tx
        .update(assets)
        .set({
          name: nameIn(values) ?? row.name,
          ...sealFields(app.keyring, row.id, values.fields, values.secrets),
          version: row.version + 1,
          updatedAt: sql`now()`,
        })
        .where(eq(assets.id, row.id))
        .returning();
    },
  );

  if (isAccountRow(edited)) app.bus.publish("account.changed", edited.id);

  return toAssetView(edited);
}

/** Removes the row alone. An account takes its pinned assets with it. */
export async function removeAsset(
  app: AccountsContext,
  scene: Scene,
  row: AssetRow,
): Promise<AssetView> {
  await changeScene(app.db, scene, row.scope, (tx) =>
    tx.delete(assets).where(eq(assets.id, row.id)),
  );

  if (isAccountRow(row)) app.bus.publish("account.changed", row.id);

  return toAssetView(row);
}

/** The row id of the account that a new or pinned asset belongs to, if it belongs to one. */
export async function owningAccount(
  app: AccountsContext,
  { scene, provider, type }: CrudTarget,
  wanted: string | undefined,
): Promise<string | undefined> {
  if (type.id === ACCOUNT_TYPE) return undefined;

  const accounts = accountsOf(await loadAccounts(app, scene.orgId), provider);
  if (accounts.length === 0 && !wanted && !needsAccount(provider)) return undefined;

  return chooseAccount(provider, accounts, wanted).asset.id;
}

/** The names of the assets that a new one will stand beside. Throws when there is room for one only. */
async function siblingNames(tx: Db, { scene, provider, type }: CrudTarget): Promise<string[]> {
  const rows = await tx
    .select({ name: assets.name })
    .from(assets)
    .where(and(visibleIn(scene), eq(assets.type, storedType(provider.id, type.id))));

  if (
    type.id === ACCOUNT_TYPE &&
    provider.supportsMultipleConnections === false &&
    rows.length > 0
  ) {
    throw new PatchbayError(
      "conflict",
      `${provider.name} takes one account, and ${quote(rows[0].name)} is connected.`,
      {
        suggestion: "Edit or remove that account.",
      },
    );
  }

  return rows.map(({ name }) => name);
}

function nameIn({ fields }: FormValues): string | undefined {
  return typeof fields.name === "string" ? fields.name : undefined;
}

/** People and models choose accounts by name, so the names that we make up must differ. */
function unusedName({ type }: CrudTarget, taken: string[]): string {
  let name = type.name;
  for (let number = 2; taken.includes(name); number++) name = `${type.name} ${number}`;

  return name;
}
