import { and, eq, gt, inArray, isNotNull } from "drizzle-orm";
import { loadAccounts } from "../accounts/accounts";
import type { AccountsContext } from "../accounts/context";
import { runProviderCode, seatOf } from "../accounts/provider-code";
import { isAccountRow } from "../accounts/vault";
import { openScene, reachScene } from "../identity/access";
import type { Caller } from "../identity/callers";
import type { Scene } from "../identity/scene-store";
import { messageOf, notFound } from "../lib/errors";
import { type Page, type PageRequest, toPage } from "../platform/paging";
import { type AssetRow, assets } from "../platform/schema/assets";
import { grants } from "../platform/schema/oauth";
import { accountUnhealthy, type Health } from "../providers/base";
import { findAssetType } from "../providers/definition";
import { type AssetView, findAsset, toAssetView, visibleIn } from "./asset-store";

export interface AssetFilter extends PageRequest {
  provider?: string;
  type?: string;
}

const HEALTH_STATUSES = ["green", "yellow", "red"];

export async function listAssets(
  app: AccountsContext,
  caller: Caller,
  sceneId: string,
  filter: AssetFilter,
): Promise<Page<AssetView>> {
  const scene = await openScene(app, caller, sceneId);

  const rows = await app.db
    .select({ id: assets.id, row: assets, deadReason: grants.deadReason })
    .from(assets)
    .leftJoin(grants, eq(grants.id, assets.grantId))
    .where(
      and(
        visibleIn(scene),
        filter.provider ? eq(assets.provider, filter.provider) : undefined,
        filter.type
          ? inArray(assets.type, [filter.type, `${filter.provider}/${filter.type}`])
          : undefined,
        filter.cursor ? gt(assets.id, filter.cursor) : undefined,
      ),
    )
    .orderBy(assets.id)
    .limit(filter.limit + 1);

  return toPage(rows, filter, ({ row, deadReason }) => ({
    ...toAssetView(row),
    needsReconnect: deadReason !== null || undefined,
  }));
}

export async function getAsset(
  app: AccountsContext,
  caller: Caller,
  id: string,
): Promise<AssetView & { health?: Health }> {
  const [home] = await app.db
    .select({ sceneId: assets.sceneId })
    .from(assets)
    .where(eq(assets.id, id));

  // An agent sees its organisation's assets through its own scene.
  const scene =
    home &&
    (await reachScene(app, caller, caller.kind === "agent" ? caller.sceneId : home.sceneId));
  const row = scene && (await findAsset(app.db, scene, id));
  if (!row) throw notFound("asset", id);

  // The check comes first, since it may be what finds the grant dead.
  const health = isAccountRow(row) ? await checkAccount(app, scene, row) : undefined;
  const deadGrants = row.grantId
    ? await app.db.$count(grants, and(eq(grants.id, row.grantId), isNotNull(grants.deadReason)))
    : 0;

  return { ...toAssetView(row), health, needsReconnect: deadGrants > 0 || undefined };
}

/** Asks the account's widget, when it has one. */
async function checkAccount(
  app: AccountsContext,
  scene: Scene,
  row: AssetRow,
): Promise<Health | undefined> {
  const provider = app.registry.find(row.provider);
  if (!provider) return accountUnhealthy(`This server has no provider "${row.provider}".`);

  const widget = findAssetType(provider, row.type)?.widget;
  const account = (await loadAccounts(app, scene.orgId)).accounts.find(
    ({ asset }) => asset.id === row.id,
  );
  if (account?.problem) return accountUnhealthy(account.problem.message);
  if (!widget || !account) return undefined;

  const bounds = { activity: `Checking ${account.name}`, limit: "browseTimeoutMs" } as const;

  return runProviderCode(
    app,
    seatOf(provider, scene.id, account),
    bounds,
    async ({ config, http }) => {
      const { status, reason } = await widget.check({
        accessToken: config.credential,
        account: config.account ?? account.asset,
        http,
      });
      if (!HEALTH_STATUSES.includes(status)) throw new Error("its widget gave no health status");

      return { status, reason: account.redactor.text(String(reason)) };
    },
  ).catch((thrown: unknown) => accountUnhealthy(messageOf(thrown)));
}
