import { eq, sql } from "drizzle-orm";
import { openScene, tryOpenScene } from "../../access/authorize";
import { announceAsset } from "../../events/scene-events";
import { type Caller, requirePerson } from "../../identity/callers";
import { changeScene } from "../../identity/scene-store";
import { invalidField, PatchbayError, quote } from "../../lib/errors";
import { type AssetRow, assets } from "../../platform/db/schema/assets";
import { type DeviceRow, devices } from "../../platform/db/schema/devices";
import { digest, newId, newSecret } from "../../platform/ids";
import type { Platform } from "../../platform/platform";
import {
  ACCOUNT_TYPE,
  declaredTools,
  requireActive,
  requireAssetType,
} from "../../providers/definition";
import type { UnifiedProvider } from "../../providers/unified";
import { insertAccount } from "../asset-store";
import { type AssetView, toAssetView } from "../asset-view";
import type { AssetsContext } from "../context";
import { nameForNew } from "../forms/crud";

export interface DeviceSettings {
  name: string;
  /** The provider's tools that this device can run. */
  tools: string[];
  shared?: boolean;
}

export interface Device extends DeviceRow {
  asset: AssetRow;
}

/** Creates an account of the provider for the device. The token is returned only here. */
export async function registerDevice(
  app: Pick<AssetsContext, "config" | "db" | "bus" | "registry">,
  caller: Caller,
  providerId: string,
  { sceneId, name, tools, shared = false }: DeviceSettings & { sceneId: string },
): Promise<{ asset: AssetView; token: string }> {
  const scene = await openScene(app.db, caller, sceneId);
  requirePerson(caller, "register devices");

  const provider = app.registry.get(providerId);
  requireActive(provider);
  if (provider.auth.type !== "device")
    throw new PatchbayError("invalid_request", `${provider.name} does not run on devices.`);

  const fields = { tools: checkTools(provider, tools), shared };
  const [id, token] = [newId("ast"), newSecret("pbd")];

  const row = await changeScene(app.db, scene, "org", async (tx) => {
    await nameForNew(tx, { scene, provider, type: requireAssetType(provider, ACCOUNT_TYPE) });

    const row = await insertAccount(tx, scene.orgId, provider.id, { id, name, fields });
    await tx
      .insert(devices)
      .values({ id, personId: caller.id, isShared: shared, tokenHash: digest(token) });

    return row;
  });

  announceAsset(app, row, "added");

  return { asset: toAssetView(app, row), token };
}

/** For example, after the device's app gains a tool or loses a permission. */
export async function updateDevice(
  app: Pick<AssetsContext, "config" | "db" | "bus" | "registry">,
  { asset, isShared }: Device,
  settings: Partial<DeviceSettings>,
): Promise<AssetView> {
  const { name = asset.name, shared = isShared } = settings;
  const tools = settings.tools
    ? checkTools(app.registry.get(asset.provider), settings.tools)
    : asset.fields.tools;

  const [row] = await changeScene(
    app.db,
    { id: asset.sceneId, orgId: asset.sceneId },
    "org",
    async (tx) => {
      await tx.update(devices).set({ isShared: shared }).where(eq(devices.id, asset.id));

      return tx
        .update(assets)
        .set({
          name,
          fields: { tools, shared },
          version: sql`${assets.version} + 1`,
          updatedAt: sql`now()`,
        })
        .where(eq(assets.id, asset.id))
        .returning();
    },
  );
  if (!row) throw invalidToken();

  announceAsset(app, row, "updated");

  return toAssetView(app, row);
}

/** A device's token is valid while its account exists and its owner is a member. */
export async function authenticateDevice(app: Pick<Platform, "db">, token = ""): Promise<Device> {
  const [found] = await app.db
    .select()
    .from(devices)
    .innerJoin(assets, eq(assets.id, devices.id))
    .where(eq(devices.tokenHash, digest(token)));

  if (
    !found ||
    !(await tryOpenScene(
      app.db,
      { kind: "person", id: found.devices.personId },
      found.assets.sceneId,
    ))
  )
    throw invalidToken();

  return { ...found.devices, asset: found.assets };
}

function invalidToken(): PatchbayError {
  return new PatchbayError("unauthorized", "This is not the token of a registered device.", {
    suggestion: "Register the device again.",
  });
}

function checkTools(provider: UnifiedProvider, names: string[]): string[] {
  const known = declaredTools(provider).map(({ name }) => name);

  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return known.filter((name) => names.includes(name));

  throw invalidField(
    "tools",
    `${provider.name} has no tool ${quote(unknown)}.`,
    `Its tools are: ${known.join(", ")}.`,
  );
}
