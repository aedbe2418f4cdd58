import { and, eq, sql } from "drizzle-orm";
import { accountsOf, chooseAccount, loadAccounts, tryToOpen } from "../accounts/accounts";
import type { AccountsContext } from "../accounts/context";
import { deleteUnusedGrants, revokeGrants } from "../accounts/oauth/grants";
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
  requireAssetType,
  storedType,
} from "../providers/definition";
import type { UnifiedProvider } from "../providers/unified";
import { type AssetView, homeOf, requireAsset, toAssetView, visibleIn } from "./asset-store";
import { refusePrivateAddresses, requireSecretsAgain } from "./destinations";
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

export async function createByForm(
  app: AccountsContext,
  target: CrudTarget,
  request: CrudRequest,
): Promise<AssetView> {
  const { scene, provider, type } = target;
  const form = type.crud?.create?.fields ?? [];

  const values = readForm(form, request.fields ?? {});
  if (type.id === ACCOUNT_TYPE) refusePrivateAddresses(app.config.allowedHosts, form, values);
  const accountAssetId = await owningAccount(app, target, request.accountId);
  const home = homeOf(scene, type);
  const id = newId("ast");

  const [row] = await changeScene(app.db, scene, home.scope, async (tx) => {
    const fallbackName = await nameForNew(tx, target);

    return tx
      .insert(assets)
      .values({
        id,
        ...home,
        provider: provider.id,
        type: storedType(provider.id, type.id),
        name: nameIn(values) ?? fallbackName,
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
      const { fields: submitted = {} } = request;

      // An account that signed in has no key, though the same form may ask others for one.
      const asked = row.grantId ? form.filter(({ type }) => type.kind !== "secret") : form;
      const values = readForm(asked, submitted, { fields: row.fields, secrets });

      requireSecretsAgain(
        asked,
        submitted,
        { fields: row.fields, secrets, hasGrant: row.grantId !== null },
        values,
      );
      if (isAccountRow(row))
        refusePrivateAddresses(app.config.allowedHosts, asked, values, row.fields);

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

/** An account takes its pinned assets with it, and its grant if no other account shares that. */
export async function removeAsset(
  app: AccountsContext,
  scene: Scene,
  row: AssetRow,
): Promise<AssetView> {
  const unusedGrants = await changeScene(app.db, scene, row.scope, async (tx) => {
    await tx.delete(assets).where(eq(assets.id, row.id));

    return isAccountRow(row) ? deleteUnusedGrants(tx, scene.orgId) : [];
  });

  if (isAccountRow(row)) app.bus.publish("account.changed", row.id);
  await app.tasks.track(() => revokeGrants(app, unusedGrants));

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

/**
 * A name for a new asset that has none. People and models choose accounts by name, so it differs
 * from those beside it. Throws when the provider takes one account and has it.
 */
export async function nameForNew(tx: Db, { scene, provider, type }: CrudTarget): Promise<string> {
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

  let name = type.name;
  for (let number = 2; rows.some((row) => row.name === name); number++)
    name = `${type.name} ${number}`;

  return name;
}

function nameIn({ fields }: FormValues): string | undefined {
  return typeof fields.name === "string" ? fields.name : undefined;
}
