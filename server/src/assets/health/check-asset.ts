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

/** With these an account is not merely out of reach: its credential is no good. */
const BAD_CREDENTIAL: ErrorBody["code"][] = [
  "credential_rejected",
  "needs_reconnect",
  "invalid_setup",
];

/** Where an account names its own service, these mean a bad file, address or program. */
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

/** Failures stretch the interval up to this many times. */
const LONGEST_BACKOFF = 8;

/** Fetches an asset's live state and stores it. It gives the asset as it now is, or nothing if it is gone. */
export function checkAsset(app: AssetsContext, asset: AssetRow): Promise<AssetRow | undefined> {
  return app.checkQueue.add(asset, () => app.tasks.track(() => checkNow(app, asset.id)));
}

/** For assets that something has just changed at their service. */
export async function markDue(db: Db, assetIds: string[]): Promise<void> {
  if (assetIds.length > 0)
    await db
      .update(assets)
      .set({ nextCheckAt: new Date(), isUrgent: true })
      .where(inArray(assets.id, assetIds));
}

/** Has an account checked soon if this error of something done with it blames its credential. */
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
      interval * Math.min(2 ** state.checkFailures, LONGEST_BACKOFF) * (0.75 + Math.random() / 2),
  );

  const wasMarkedMeanwhile = sql`${assets.nextCheckAt} between ${startedAt.toISOString()} and ${new Date().toISOString()}`;
  const nextCheckAt = sql`case when ${wasMarkedMeanwhile} then ${assets.nextCheckAt} else ${next.toISOString()} end`;

  return save(app, scene, row, state, { ...state, nextCheckAt, isUrgent: wasMarkedMeanwhile });
}

function afterSuccess({ health, preview, fault }: Observation): CheckState {
  const checkError: ErrorBody | null = fault
    ? { code: "provider_error", message: fault, retryable: false }
    : null;

  return {
    health: health ?? null,
    preview: preview ?? null,
    fetchedAt: new Date(),
    checkError,
    checkFailures: 0,
  };
}

/** The last good data stays. */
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

  if (isAccountRow(row) && isLasting(provider, thrown.toJSON()))
    return { ...kept, health: { status: "red", reason } };

  return { ...kept, health: fetchedAt ? health : { status: "unknown", reason } };
}

/** Whether an account will fail in this way until a person mends it. */
function isLasting({ separateAccounts }: UnifiedProvider, { code, retryable }: ErrorBody): boolean {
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
  const hasNewStanding = before.checkFailures > 0 !== state.checkFailures > 0;

  // An edit meanwhile makes this check one of something else.
  const update = (db: Db): Promise<AssetRow[]> =>
    db
      .update(assets)
      .set(columns)
      .where(and(eq(assets.id, before.id), eq(assets.version, before.version)))
      .returning();

  // Models are told the health of pinned assets, so a change in it is a change of the toolset.
  const isInContext = !isAccountRow(before) && (hasNewHealth || hasNewStanding);
  const [saved] = await (isInContext
    ? changeScene(app.db, scene, before.scope, update)
    : update(app.db));

  if (!saved) return (await app.db.select().from(assets).where(eq(assets.id, before.id))).at(0);

  if (hasNewHealth && saved.health) announceHealth(app, saved, saved.health);
  if (hasNewStanding || differs(before.preview, saved.preview))
    announceAsset(app, saved, "updated");

  return saved;
}
