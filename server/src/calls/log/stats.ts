import { desc, type SQL, sql } from "drizzle-orm";
import { openScene } from "../../access/authorize";
import type { Caller } from "../../identity/callers";
import { calls } from "../../platform/db/schema/calls";
import type { Platform } from "../../platform/platform";
import { type CallFilter, PERIOD_MS, type Period, visibleCalls } from "./filter";

export interface CallFigures {
  count: number;
  failed: number;
  /** Of the calls that ran and have ended. Absent when there are none. */
  medianMs?: number;
  p95Ms?: number;
}

export interface CallStats {
  bucketSeconds: number;
  /** Oldest first, with none left out. The last ends now. */
  buckets: (CallFigures & { start: Date })[];
  total: CallFigures;
  /** The most calls that are counted was reached, so older ones may be missing. */
  partial: boolean;
}

const BUCKETS: Record<Period, number> = { hour: 30, day: 24, week: 28 };

/** A percentile sorts its rows, so their number is bounded. */
const MOST_CALLS = 50_000;

export async function getCallStats(
  app: Pick<Platform, "db">,
  caller: Caller,
  sceneId: string,
  filter: CallFilter & { period: Period },
): Promise<CallStats> {
  await openScene(app.db, caller, sceneId);

  const now = Date.now();
  const length = BUCKETS[filter.period];
  const start = now - PERIOD_MS[filter.period];
  const bucketMs = PERIOD_MS[filter.period] / length;

  const sinceStart = sql`extract(epoch from ${calls.createdAt}) * 1000 - ${start}::bigint`;
  const place = sql`floor((${sinceStart}) / ${bucketMs}::int)`;

  const newest = app.db
    .select({
      // The database's clock may differ a little from the one that made the id.
      bucket: sql<number | null>`least(greatest(${place}, 0), ${length - 1}::int)::int`.as(
        "bucket",
      ),
      status: calls.status,
      ms: sql`extract(epoch from ${calls.finishedAt} - ${calls.startedAt}) * 1000`.as("ms"),
    })
    .from(calls)
    .where(visibleCalls(caller, sceneId, filter, now))
    .orderBy(desc(calls.id))
    .limit(MOST_CALLS)
    .as("newest");

  const percentile = (share: number): SQL<number | null> =>
    sql`round(percentile_cont(${share}::float8) within group (order by ${newest.ms}::float8))::int`;

  // The rollup adds a row with no bucket, for the whole period.
  const rows = await app.db
    .select({
      bucket: newest.bucket,
      count: sql<number>`count(*)::int`,
      failed: sql<number>`(count(*) filter (where ${newest.status} = 'failed'))::int`,
      medianMs: percentile(0.5),
      p95Ms: percentile(0.95),
    })
    .from(newest)
    .groupBy(sql`rollup (${newest.bucket})`);

  function figuresOf(bucket: number | null): CallFigures {
    const row = rows.find((each) => each.bucket === bucket);

    return {
      count: row?.count ?? 0,
      failed: row?.failed ?? 0,
      medianMs: row?.medianMs ?? undefined,
      p95Ms: row?.p95Ms ?? undefined,
    };
  }

  const total = figuresOf(null);

  return {
    bucketSeconds: bucketMs / 1000,
    buckets: Array.from({ length }, (_, bucket) => ({
      start: new Date(start + bucket * bucketMs),
      ...figuresOf(bucket),
    })),
    total,
    partial: total.count === MOST_CALLS,
  };
}
