import { and, desc, eq, inArray, lte, type SQL, sql } from "drizzle-orm";
import { assets } from "../../platform/db/schema/assets";
import { Job } from "../../platform/jobs";
import { isActive, storedType } from "../../providers/definition";
import type { AssetsContext } from "../context";
import { checkAsset } from "./check-asset";
import { isCheckable } from "./observe";

/** With one job at a time for each account, this bounds the background to four checks a second there. */
const CHECKS_PER_JOB = 20;

/** No check begins after this, so that a slow service gives its worker up. */
const JOB_MS = 20_000;

const WORKERS = 4;

/** The same as `laneOf`. */
const LANE = sql<string>`coalesce(${assets.accountAssetId}, case when ${assets.type} like '%/account' then ${assets.id} else ${assets.sceneId} end)`;

/** Scenes take turns, so that a large one does not hold up the others of its account. */
const PLACE_IN_SCENE = sql`row_number() over (partition by ${assets.sceneId} order by ${assets.nextCheckAt})`;

/** One job for each lane. One that a dead server had taken expires, and the next sweep sends another. */
const CHECK_ASSETS = new Job<{ lane: string }>("check-assets", {
  policy: "exclusive",
  retryLimit: 0,
  expireInSeconds: 120,
});

/** Keeps health and previews fresh. The queue takes one job for each account, across all servers. */
export async function startBackgroundChecks(app: AssetsContext): Promise<void> {
  const { db, jobs, tasks } = app;

  const types = app.registry
    .list()
    .filter(isActive)
    .flatMap((provider) =>
      provider.assetTypes
        .filter((type) => isCheckable(provider, type))
        .map(({ id }) => storedType(provider.id, id)),
    );

  const isDue = (): SQL | undefined =>
    and(inArray(assets.type, types), lte(assets.nextCheckAt, new Date()));

  await jobs.work(
    CHECK_ASSETS,
    async ({ lane }) => {
      const until = Date.now() + JOB_MS;
      const due = await db
        .select()
        .from(assets)
        .where(and(isDue(), eq(LANE, lane)))
        .orderBy(desc(assets.isUrgent), PLACE_IN_SCENE, assets.nextCheckAt)
        .limit(CHECKS_PER_JOB);

      for (const row of due) {
        if (Date.now() > until || tasks.signal.aborted) return;

        const checked = await checkAsset(app, row);
        if (checked?.checkError?.code === "service_rate_limited") return postpone(lane);
      }
    },
    { batchSize: 1, localConcurrency: WORKERS },
  );

  /** The account's other assets would only be refused too. */
  async function postpone(lane: string): Promise<void> {
    const seconds = app.config.limits.checkIntervalMs / 1000;

    await db
      .update(assets)
      .set({ nextCheckAt: sql`now() + make_interval(secs => ${seconds} * (1 + random()))` })
      .where(and(isDue(), eq(LANE, lane)));
  }

  jobs.every(
    "queue checks of assets",
    Math.min(app.config.checkSweepMs, app.config.limits.checkIntervalMs),
    async () => {
      for (const { lane } of await db.selectDistinct({ lane: LANE }).from(assets).where(isDue())) {
        await jobs.send(db, CHECK_ASSETS, { lane }, { singletonKey: lane });
      }
    },
  );
}
