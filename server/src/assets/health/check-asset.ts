import { and, eq, inArray, sql } from "drizzle-orm";
import type { PgUpdateSetSource } from "drizzle-orm/pg-core";
import { isAccountRow } from "../../accounts/secrets/vault";
import { announceAsset, announceHealth } from "../../events/scene-events";
import { changeScene, findScene, type Scene } from "../../identity/scene-store";
import { type ErrorBody, PatchbayError } from "../../lib/errors";
import { canonicalJson } from "../../lib/json";
import { shorten } from "../../lib/text/text";
import type { Db } from "../../platform/db/database";
import { type AssetRow, assets } from "../../platform/db/schema/assets";
import type { Platform } from "../../platform/platform";
import { findAssetType } from "../../providers/definition";
import type { UnifiedProvider } from "../../providers/unified";
import type { AssetsContext } from "../context";
import { isCheckable, type Observation, observe } from "./observe";

type CheckState = Pick<
  AssetRow,
  "health" | "preview" | "fetchedAt" | "checkError" | "checkFailures"
>;

/** Errors that mean an account's credential is invalid, rather than its service unavailable. */
const BAD_CREDENTIAL: ErrorBody["code"][] = [
  "credential_rejected",
  "needs_reconnect",
  "invalid_setup",
];

/** For an account that configures its own service, errors that mean a bad file, URL or program. */
const BAD_SERVICE: ErrorBody["code"][] = [
  "invalid_request",
  "not_configured",
  "too_large",
  "address_refused",
  "service_not_found",
  "service_refused",
  "service_unreachable",
  "bad_reply",
  "reply_too_large",
];

/** Repeated failures multiply the check interval by at most this. */
const MAX_BACKOFF = 8;

/** Fetches and stores an asset's live state. Returns its row, or undefined if it was deleted. */
export function checkAsset(app: AssetsContext, asset: AssetRow): Promise<AssetRow | undefined> {
  return app.checkQueue.add(asset, () => app.tasks.track(() => checkNow(app, asset.id)));
}

/** Schedules an immediate check, for assets that have just changed at their service. */
export async function markDue(db: Db, assetIds: string[]): Promise<void> {
  if (assetIds.length > 0)
    await db
      .update(assets)
      .set({ nextCheckAt: new Date(), isUrgent: true })
      .where(inArray(assets.id, assetIds));
}

/** Schedules an immediate check of the account if the error points to a bad credential. */
export async function suspectAccount(
  db: Db,
  accountAssetId: string | null | undefined,
  error: ErrorBody | null | undefined,
): Promise<void> {
  if (accountAssetId && error && BAD_CREDENTIAL.includes(error.code))
    await markDue(db, [accountAssetId]);
}

async function checkNow(app: AssetsContext, id: string): Promise<AssetRow | undefined> {
  const startedAt = new Date();
  const [row] = await app.db.select().from(assets).where(eq(assets.id, id));

  const provider = row && app.registry.find(row.provider);
  const type = provider && findAssetType(provider, row.type);
  const scene =
    type && isCheckable(provider, type) ? await findScene(app.db, row.sceneId) : undefined;
  if (!provider || !type || !scene) return row;

  const state = await observe(app, scene, provider, type, row).then(
    afterSuccess,
    (thrown: unknown) => afterFailure(provider, row, thrown),
  );
  if (app.tasks.signal.aborted) return row;

  await suspectAccount(app.db, row.accountAssetId, state.checkError);

  // The jitter spreads out assets that were pinned together.
  const interval = type.enrich?.intervalMs ?? app.config.limits.checkIntervalMs;
  const next = new Date(
    Date.now() +
      interval * Math.min(2 ** state.checkFailures, MAX_BACKOFF) * (0.75 + Math.random() / 2),
  );

  const wasMarkedMeanwhile = sql`${assets.nextCheckAt} between ${startedAt.toISOString()} and ${new Date().toISOString()}`;
  const nextCheckAt = sql`case when ${wasMarkedMeanwhile} then ${assets.nextCheckAt} else ${next.toISOString()} end`;

  return save(app, scene, row, state, { ...state, nextCheckAt, isUrgent: wasMarkedMeanwhile });
}

function afterSuccess({ health, preview, error }: Observation): CheckState {
  const checkError: ErrorBody | null = error
    ? { code: "provider_error", message: error, retryable: false }
    : null;

  return {
    health: health ?? null,
    preview: preview ?? null,
    fetchedAt: new Date(),
    checkError,
    checkFailures: 0,
  };
}

/** Keeps the data of the last successful check. */
function afterFailure(provider: UnifiedProvider, row: AssetRow, thrown: unknown): CheckState {
  if (!(thrown instanceof PatchbayError)) throw thrown;

  const { health, preview, fetchedAt, checkFailures } = row;
  const reason = shorten(thrown.message, 500);
  const kept = {
    preview,
    fetchedAt,
    checkError: thrown.toJSON(),
    checkFailures: checkFailures + 1,
  };

  if (isAccountRow(row) && isPermanent(provider, thrown.toJSON()))
    return { ...kept, health: { status: "red", reason } };

  return { ...kept, health: fetchedAt ? health : { status: "unknown", reason } };
}

/** Whether the account will keep failing until a person fixes it. */
function isPermanent(
  { separateAccounts }: UnifiedProvider,
  { code, retryable }: ErrorBody,
): boolean {
  return (
    BAD_CREDENTIAL.includes(code) ||
    (separateAccounts === true && !retryable && BAD_SERVICE.includes(code))
  );
}

async function save(
  app: Pick<Platform, "db" | "bus">,
  scene: Scene,
  before: AssetRow,
  state: CheckState,
  columns: PgUpdateSetSource<typeof assets>,
): Promise<AssetRow | undefined> {
  const differs = (a: unknown, b: unknown): boolean => canonicalJson(a) !== canonicalJson(b);
  const hasNewHealth = differs(before.health, state.health);
  const hasFailingChanged = before.checkFailures > 0 !== state.checkFailures > 0;

  // If the asset was edited during the check, the result is out of date and is discarded.
  const update = (db: Db): Promise<AssetRow[]> =>
    db
      .update(assets)
      .set(columns)
      .where(and(eq(assets.id, before.id), eq(assets.version, before.version)))
      .returning();

  // The health of pinned assets is part of a model's context, so a change invalidates the toolset.
  const isInContext = !isAccountRow(before) && (hasNewHealth || hasFailingChanged);
  const [saved] = await (isInContext
    ? changeScene(app.db, scene, before.scope, update)
    : update(app.db));

  if (!saved) return (await app.db.select().from(assets).where(eq(assets.id, before.id))).at(0);

  if (hasNewHealth && saved.health) announceHealth(app, saved, saved.health);
  if (hasFailingChanged || differs(before.preview, saved.preview))
    announceAsset(app, saved, "updated");

  return saved;
}
