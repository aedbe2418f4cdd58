/** Runs a provider's health check and preview for one asset. */

import { eq } from "drizzle-orm";
import { loadAccounts, notConnected } from "../../accounts/accounts";
import type { Binding } from "../../accounts/binding";
import {
  accountIdOf,
  isAccountRow,
  openSecrets,
  toProviderAsset,
} from "../../accounts/secrets/vault";
import type { Scene } from "../../identity/scene-store";
import type { Asset } from "../../job-provider";
import { messageOf } from "../../lib/errors";
import { isObject, type JsonObject, parseJson } from "../../lib/json";
import { shorten } from "../../lib/text/text";
import type { AssetRow } from "../../platform/db/schema/assets";
import { type DeviceRow, devices } from "../../platform/db/schema/devices";
import type { AssetTypeDefinition, Health } from "../../providers/base";
import { ACCOUNT_TYPE } from "../../providers/definition";
import type { UnifiedProvider } from "../../providers/unified";
import type { ProviderKit } from "../../runtime/provider-code";
import type { AssetsContext } from "../context";

export interface Observation {
  health?: Health;
  preview?: JsonObject;
  /** Set if the data was fetched, but a health rule or the preview threw. */
  error?: string;
}

export const DEVICE_HEARTBEAT_MS = 5_000;

const MAX_REASON_LENGTH = 300;
const MAX_PREVIEW_LENGTH = 8_000;

export function isCheckable(provider: UnifiedProvider, type: AssetTypeDefinition): boolean {
  return (
    Boolean(type.widget ?? type.enrich ?? type.health ?? type.preview) || isDevice(provider, type)
  );
}

function isDevice({ auth }: UnifiedProvider, type: AssetTypeDefinition): boolean {
  return auth.type === "device" && type.id === ACCOUNT_TYPE;
}

export function isOnline({ seenAt }: Pick<DeviceRow, "seenAt">): boolean {
  return Date.now() - (seenAt?.getTime() ?? 0) < 3 * DEVICE_HEARTBEAT_MS;
}

/** Throws if the data could not be fetched. The result is redacted and limited in size. */
export async function observe(
  app: Pick<AssetsContext, "publicUrl" | "db" | "keyring" | "runtime">,
  scene: Scene,
  provider: UnifiedProvider,
  type: AssetTypeDefinition,
  row: AssetRow,
): Promise<Observation> {
  if (isDevice(provider, type)) {
    const [device] = await app.db.select().from(devices).where(eq(devices.id, row.id));

    return {
      health:
        device && isOnline(device)
          ? { status: "green", reason: "Online" }
          : { status: "yellow", reason: "Away" },
    };
  }

  const org = await loadAccounts(app, scene.orgId);
  const account = org.accounts.find(({ id }) => id === accountIdOf(row));
  if (!account && accountIdOf(row)) throw notConnected(provider);

  const secrets = isAccountRow(row) ? {} : openSecrets(app.keyring, row);
  const redactor = (account?.redactor ?? org.redactor).and(Object.values(secrets));
  const binding: Binding = { provider, sceneId: scene.id, account, redactor };

  const asset = toProviderAsset(row, secrets);
  const bounds = {
    activity: `Checking ${row.name}`,
    limit: "browseTimeoutMs",
    supplied: asset,
  } as const;

  const run = (client: unknown): Promise<Observation> =>
    app.runtime.run(binding, bounds, (kit) =>
      evaluate(type, (isAccountRow(row) && kit.config.account) || asset, client, kit),
    );

  // A pooled connection proves nothing about its service, so the check lists its tools again.
  const isOfService = isAccountRow(row) && provider.separateAccounts;
  const request = {
    binding,
    assets: [],
    ownerId: "checks",
    wantsFreshTools: isOfService,
    staysIdle: isOfService,
  };

  const { health, preview, error } = type.enrich
    ? await app.runtime.connections.use(request, (connection) => run(connection?.client))
    : await run(undefined);

  const clean = (text: string): string => shorten(redactor.text(text), MAX_REASON_LENGTH);

  return {
    health: health && { ...health, reason: clean(health.reason) },
    preview: redactor.json(preview),
    error: error && clean(error),
  };
}

async function evaluate(
  type: AssetTypeDefinition,
  asset: Asset,
  client: unknown,
  { config, http }: ProviderKit,
): Promise<Observation> {
  const accessToken = config.credential;
  const data: unknown = type.enrich
    ? await type.enrich.fetch(asset, client, accessToken, { http })
    : asset.fields;
  const observation: Observation = {};

  if (type.widget)
    observation.health = toHealth(await type.widget.check({ accessToken, account: asset, http }));

  try {
    if (type.health)
      observation.health ??= toHealth(
        type.health.rules.find((rule) => matches(rule.when(data))) ?? type.health.default,
      );
  } catch (thrown) {
    // Skipping to the next rule could report a failure as green.
    observation.error = `A health rule failed: ${messageOf(thrown)}`;
    observation.health = { status: "unknown", reason: observation.error };
  }

  try {
    if (type.preview) observation.preview = toPreview(type.preview.extract(data));
  } catch (thrown) {
    observation.error ??= `The preview failed: ${messageOf(thrown)}`;
  }

  return observation;
}

function matches(verdict: unknown): boolean {
  if (verdict instanceof Promise)
    throw new Error("it returned a promise, which would always count as true");

  return Boolean(verdict);
}

function toHealth({ status, reason }: { status: string; reason: string }): Health {
  return {
    status: status === "green" || status === "yellow" || status === "red" ? status : "unknown",
    reason: String(reason),
  };
}

function toPreview(extracted: unknown): JsonObject {
  const text = JSON.stringify(extracted) ?? "";
  if (text.length > MAX_PREVIEW_LENGTH)
    throw new Error(`it is longer than ${MAX_PREVIEW_LENGTH} characters`);

  const preview = parseJson(text);
  if (!isObject(preview)) throw new Error("it is not an object");

  return preview;
}
