import { accountIdOf } from "../accounts/secrets/vault";
import { type ErrorBody, quote } from "../lib/errors";
import type { JsonObject } from "../lib/json";
import { pick, withoutNulls } from "../lib/objects";
import type { AssetRow } from "../platform/db/schema/assets";
import type { Health } from "../providers/base";
import { findAssetType } from "../providers/definition";
import type { AssetsContext } from "./context";
import { type ActionView, actionsOf, type Display, displayOf } from "./display";

/** How current `health` and `preview` are. */
export interface Freshness {
  /** The time of the last successful fetch. */
  fetchedAt?: Date;
  ageSeconds?: number;
  /** Later fetches have failed, or the next one is long overdue. */
  stale: boolean;
  error?: ErrorBody;
}

/** An asset as the API returns it. It has the names of its secret fields, never their values. */
export interface AssetView
  extends Pick<
    AssetRow,
    | "id"
    | "sceneId"
    | "provider"
    | "type"
    | "name"
    | "externalId"
    | "fields"
    | "secretFields"
    | "createdAt"
    | "updatedAt"
  > {
  description?: string;
  accountId?: string;
  parentId?: string;
  /** False when this server no longer has its provider or its type. It can still be unpinned. */
  available: boolean;
  /** Whether it was connected with OAuth, and so can be reconnected. */
  signedIn: boolean;
  needsReconnect: boolean;
  display: Display;
  actions: ActionView[];
  health?: Health;
  preview?: JsonObject;
  freshness?: Freshness;
}

/** Added to two check intervals before data is stale, since a due check waits in a queue. */
const GRACE_MS = 60_000;

export function toAssetView(
  { registry, config }: Pick<AssetsContext, "config" | "registry">,
  row: AssetRow,
): AssetView {
  const provider = registry.find(row.provider);
  const type = provider && findAssetType(provider, row.type);

  return {
    ...pick(row, "id", "sceneId", "provider", "type", "name"),
    ...withoutNulls(pick(row, "description", "externalId")),
    accountId: accountIdOf(row),
    parentId: row.parentExternalId ?? undefined,
    ...pick(row, "fields", "secretFields"),
    available: type !== undefined,
    signedIn: row.grantId !== null,
    needsReconnect: row.grantId !== null && row.checkError?.code === "needs_reconnect",
    display: displayOf(type, row),
    actions: actionsOf(type, row),
    health: type
      ? (row.health ?? undefined)
      : { status: "unknown", reason: `This server no longer has the type ${quote(row.type)}.` },
    preview: row.preview ?? undefined,
    freshness: freshnessOf(row, type && (type.enrich?.intervalMs ?? config.limits.checkIntervalMs)),
    ...pick(row, "createdAt", "updatedAt"),
  };
}

/** `intervalMs` is undefined when the type is no longer installed, so nothing checks the asset. */
function freshnessOf(
  { fetchedAt, checkError, checkFailures }: AssetRow,
  intervalMs: number | undefined,
): Freshness | undefined {
  if (!fetchedAt && !checkError) return undefined;

  const ageMs = fetchedAt ? Math.max(0, Date.now() - fetchedAt.getTime()) : 0;

  return {
    fetchedAt: fetchedAt ?? undefined,
    ageSeconds: fetchedAt ? Math.floor(ageMs / 1000) : undefined,
    stale: checkFailures > 0 || intervalMs === undefined || ageMs > 2 * intervalMs + GRACE_MS,
    error: checkError ?? undefined,
  };
}
