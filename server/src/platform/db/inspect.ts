import { sql } from "drizzle-orm";
import { z } from "zod";
import { keyIdsInUse } from "../crypto/keys";
import { type Db, queryRows } from "./database";
import { appliedMigrations } from "./migrations";

export const Inspection = z.object({
  version: z.string(),
  /** How far the database's clock is ahead of this machine's. */
  clockAheadMs: z.number(),
  /** The hashes of the applied migrations. */
  migrations: z.array(z.string()),
  keyIdsInUse: z.array(z.string()),
  /** The providers for which some organisation has an OAuth app with no secret. */
  appsWithoutSecret: z.array(z.string()),
});

export type Inspection = z.output<typeof Inspection>;

/** It only reads, and works on a database at any migration or none. */
export async function inspectDatabase(db: Db): Promise<Inspection> {
  const asked = Date.now();
  const [{ version, now, hasApps }] = await queryRows<{
    version: string;
    now: number;
    hasApps: boolean;
  }>(
    db,
    sql`select split_part(current_setting('server_version'), ' ', 1) as version,
          (extract(epoch from clock_timestamp()) * 1000)::float8 as now,
          to_regclass('oauth_apps') is not null as "hasApps"`,
  );

  // The clock was read at some moment of the query, so only what lies outside that counts.
  const clockAheadMs = now - Math.min(Math.max(now, asked), Date.now());

  const apps = hasApps
    ? await queryRows<{ provider: string }>(
        db,
        sql`select distinct provider from oauth_apps where sealed_secret is null order by 1`,
      )
    : [];

  return {
    version,
    clockAheadMs,
    migrations: await appliedMigrations(db),
    keyIdsInUse: await keyIdsInUse(db),
    appsWithoutSecret: apps.map(({ provider }) => provider),
  };
}
