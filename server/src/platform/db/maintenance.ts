/** ANALYZE and VACUUM for the embedded database, which has no autovacuum. */

import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "drizzle-orm";
import { HOUR_MS, MINUTE_MS } from "../jobs";
import type { Tasks } from "../lifecycle/tasks";
import { type Db, queryRows } from "./database";

export function scheduleMaintenance(db: Db, tasks: Tasks): void {
  void tasks.repeat("gather statistics", MINUTE_MS, () => analyzeGrownTables(db));

  void tasks.repeat("vacuum the database", HOUR_MS, async () => {
    // Delayed, so that it runs after startup and after the hourly deletion of old rows.
    const isDue = await sleep(5 * MINUTE_MS, true, { signal: tasks.signal }).catch(() => false);
    if (isDue) await vacuumTables(db);
  });
}

/** Without statistics the planner takes every scene to be small, and sorts all of its rows for one page. */
async function analyzeGrownTables(db: Db): Promise<void> {
  const grown = await queryRows<{ name: string }>(
    db,
    sql`select oid::regclass::text as name from pg_class
      where relkind = 'r' and relnamespace = 'public'::regnamespace
        and pg_relation_size(oid) / current_setting('block_size')::int > 2 * relpages + 8`,
  );

  // ANALYZE blocks the only connection, so it reads a tenth of the usual sample.
  for (const { name } of grown) {
    await db.transaction(async (tx) => {
      await tx.execute(sql`set local default_statistics_target = 10`);
      await tx.execute(sql`analyze ${sql.raw(name)}`);
    });
  }
}

/** One table at a time, so that requests can run in between. Pages that have not changed are skipped. */
export async function vacuumTables(db: Db): Promise<void> {
  const tables = await queryRows<{ name: string }>(
    db,
    sql`select oid::regclass::text as name from pg_class where relkind = 'r' and pg_table_size(oid) > 0`,
  );

  for (const { name } of tables) {
    await db.execute(sql`vacuum ${sql.raw(name)}`);
    await sleep(1);
  }
}
