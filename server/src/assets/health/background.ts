import { and, desc, eq, inArray, lte, type SQL, sql } from "drizzle-orm";
import { assets } from "../../platform/db/schema/assets";
import { Job } from "../../platform/jobs";
import { isActive, storedType } from "../../providers/definition";
import type { AssetsContext } from "../context";
import { checkAsset } from "./check-asset";
import { isCheckable } from "./observe";

/** An account has at most one job per sweep, so this allows it four background checks a second. */
const CHECKS_PER_JOB = 20;

/** A job starts no check after this long, so that a slow service does not occupy a worker. */
const JOB_MS = 20_000;

const WORKERS = 4;

/** A lane is the checks of one account, or of a scene's assets that have none. Matches `laneOf`. */
const LANE = sql<string>`coalesce(${assets.accountAssetId}, case when ${assets.type} like '%/account' then ${assets.id} else ${assets.sceneId} end)`;

/** Orders checks round-robin by scene, so that a large scene does not starve the account's others. */
const RANK_IN_SCENE = sql`row_number() over (partition by ${assets.sceneId} order by ${assets.nextCheckAt})`;

/** One job per lane. If its server dies the job expires, and the next sweep queues another. */
const CHECK_ASSETS = new Job<{ lane: string }>("check-assets", {
  policy: "exclusive",
  retryLimit: 0,
  expireInSeconds: 120,
});

/** Keeps health and previews fresh. Each account has one job at a time, across all servers. */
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
        .orderBy(desc(assets.isUrgent), RANK_IN_SCENE, assets.nextCheckAt)
        .limit(CHECKS_PER_JOB);

      for (const row of due) {
        if (Date.now() > until || tasks.signal.aborted) return;

        const checked = await checkAsset(app, row);
        if (checked?.checkError?.code === "service_rate_limited") return postpone(lane);
      }
    },
    { batchSize: 1, localConcurrency: WORKERS },
  );

  /** After a rate limit, checks of the account's other assets would be rejected too. */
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
