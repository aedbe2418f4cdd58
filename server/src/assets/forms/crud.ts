import { and, eq, sql } from "drizzle-orm";
import { type OpenScene, openScene } from "../../access/authorize";
import {
  ACCOUNT_CHANGED,
  accountsOf,
  chooseAccount,
  loadAccounts,
  tryToOpen,
} from "../../accounts/accounts";
import { accountIdOf, isAccountRow, sealFields } from "../../accounts/secrets/vault";
import { announceAsset } from "../../events/scene-events";
import { type Caller, requirePerson } from "../../identity/callers";
import { changeScene, type Scene } from "../../identity/scene-store";
import { invalidField, PatchbayError, quote } from "../../lib/errors";
import type { JsonObject } from "../../lib/json";
import type { Db } from "../../platform/db/database";
import { type AssetRow, assets, UNCHECKED } from "../../platform/db/schema/assets";
import { newId } from "../../platform/ids";
import type { Platform } from "../../platform/platform";
import type { AssetTypeDefinition } from "../../providers/base";
import {
  ACCOUNT_TYPE,
  editFieldsOf,
  needsAccount,
  requireAssetType,
  storedType,
} from "../../providers/definition";
import type { UnifiedProvider } from "../../providers/unified";
import { homeOf, requireAsset, visibleIn } from "../asset-store";
import { type AssetView, toAssetView } from "../asset-view";
import type { AssetsContext } from "../context";
import { resolveAssetFields } from "./asset-fields";
import { refusePrivateAddresses, requireSecretsAgain } from "./destinations";
import { type FormValues, readForm } from "./forms";
import { refuseRenameUnderRules } from "./renaming";

export interface CrudRequest {
  provider: string;
  sceneId: string;
  type: string;
  assetId?: string;
  /** For a new asset that belongs to an account, when there are several. */
  accountId?: string;
  /** For a new child asset: the parent's asset id or external id. */
  parentId?: string;
  fields?: JsonObject;
}

export interface CrudTarget {
  scene: Scene;
  provider: UnifiedProvider;
  type: AssetTypeDefinition;
}

export async function openCrudTarget(
  app: Pick<AssetsContext, "db" | "registry">,
  caller: Caller,
  request: CrudRequest,
): Promise<CrudTarget & { scene: OpenScene }> {
  const scene = await openScene(app.db, caller, request.sceneId);
  requirePerson(caller, "create, edit or delete accounts and assets");

  const provider = app.registry.get(request.provider);

  return { scene, provider, type: requireAssetType(provider, request.type) };
}

export function requireTargetAsset(
  db: Db,
  { scene, provider, type }: CrudTarget,
  assetId: string | undefined,
): Promise<AssetRow> {
  if (!assetId) throw invalidField("assetId", "assetId is required.");

  // An account may also be named by the id that browse and tools use.
  return requireAsset(
    db,
    scene,
    assetId.replace(`${provider.id}:`, ""),
    storedType(provider.id, type.id),
  );
}

export function notOffered({ provider, type }: CrudTarget, what: string): PatchbayError {
  return invalidField("action", `${provider.name} does not offer to ${what} ${type.namePlural}.`);
}

export async function createByForm(
  app: AssetsContext,
  target: CrudTarget,
  request: CrudRequest,
): Promise<AssetView> {
  const { scene, provider, type } = target;
  const form = type.crud?.create?.fields ?? [];

  const read = readForm(form, request.fields ?? {});
  const { values } = read;
  for (const field of type.configFields ?? []) values.fields[field.id] ??= field.default;

  const parent = request.parentId?.startsWith("ast_")
    ? await requireAsset(
        app.db,
        scene,
        request.parentId,
        storedType(provider.id, type.parent ?? ""),
      )
    : undefined;
  const named = (parent && accountIdOf(parent)) ?? request.accountId;
  const accountId = await resolveAssetFields(app.db, target, form, read, named);

  if (type.id === ACCOUNT_TYPE) refusePrivateAddresses(app.config.allowedHosts, form, values);

  const accountAssetId = await owningAccount(app, target, accountId);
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
        parentExternalId: parent
          ? isAccountRow(parent)
            ? null
            : parent.externalId
          : request.parentId,
        accountAssetId,
        isUrgent: true,
        ...sealFields(app.keyring, id, values.fields, values.secrets),
      })
      .returning();
  });

  announceAsset(app, row, "added");

  return toAssetView(app, row);
}

export async function editAsset(
  app: AssetsContext,
  caller: Caller,
  request: CrudRequest,
): Promise<AssetView> {
  const target = await openCrudTarget(app, caller, request);
  const { scene, type } = target;

  const [edited] = await changeScene(app.db, scene, homeOf(scene, type).scope, async (tx) => {
    const row = await requireTargetAsset(tx, target, request.assetId);

    const form = editFieldsOf(type);
    if (!form) throw notOffered(target, "edit");

    // Secrets that cannot be decrypted count as missing, so entering them again fixes the asset.
    const before = { fields: row.fields, secrets: tryToOpen(app.keyring, row).secrets };
    const { fields: submitted = {} } = request;

    // An OAuth account has no key, though the form may have one for accounts that use a key.
    const asked = row.grantId ? form.filter(({ type }) => type.kind !== "secret") : form;
    const read = readForm(asked, submitted, before);
    const { values } = read;

    await resolveAssetFields(tx, target, asked, read, accountIdOf(row), row.fields);

    requireSecretsAgain(asked, submitted, { ...before, hasGrant: row.grantId !== null }, values);
    if (isAccountRow(row))
      refusePrivateAddresses(app.config.allowedHosts, asked, values, row.fields);

    const name = nameIn(values) ?? row.name;
    if (scene.role !== "owner" && name !== row.name) await refuseRenameUnderRules(tx, target, row);

    // A new key resets an account's health. An OAuth account's does not depend on the form.
    const recheck = isAccountRow(row)
      ? !row.grantId && UNCHECKED
      : { nextCheckAt: new Date(), isUrgent: true };

    return tx
      .update(assets)
      .set({
        ...recheck,
        name,
        ...sealFields(app.keyring, row.id, values.fields, values.secrets),
        version: row.version + 1,
        updatedAt: sql`now()`,
      })
      .where(eq(assets.id, row.id))
      .returning();
  });

  if (isAccountRow(edited)) app.bus.publish(ACCOUNT_CHANGED, edited.id);

  announceAsset(app, edited, "updated");

  return toAssetView(app, edited);
}

/** The row id of the account that a new or pinned asset belongs to, if it belongs to one. */
export async function owningAccount(
  app: Pick<Platform, "publicUrl" | "db" | "keyring">,
  { scene, provider, type }: CrudTarget,
  wanted: string | undefined,
): Promise<string | undefined> {
  if (type.id === ACCOUNT_TYPE) return undefined;

  const accounts = accountsOf(await loadAccounts(app, scene.orgId), provider);
  if (accounts.length === 0 && !wanted && !needsAccount(provider)) return undefined;

  return chooseAccount(provider, accounts, wanted).asset.id;
}

/**
 * A default name for a new asset, unique within its type because people and models choose accounts
 * by name. Throws if the provider allows only one account and already has it.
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
