import { eq, gte, lt, type SQL, type SQLWrapper, sql } from "drizzle-orm";
import type { Db } from "./database";
import { servers } from "./schema/servers";

export const HEARTBEAT_MS = 2_000;

/** Five missed heartbeats. The database's clock decides, so the servers' clocks need not agree. */
const SILENT_TOO_LONG = sql`now() - interval '10 seconds'`;

/** Says that this server is alive, and forgets those that have fallen silent. */
export async function heartbeat(db: Db, serverId: string, keyIds: string[]): Promise<void> {
  await db
    .insert(servers)
    .values({ id: serverId, keyIds })
    .onConflictDoUpdate({ target: servers.id, set: { keyIds, seenAt: sql`now()` } });

  await db.delete(servers).where(lt(servers.seenAt, SILENT_TOO_LONG));
}

export function livingServers(db: Db): Promise<(typeof servers.$inferSelect)[]> {
  return db.select().from(servers).where(gte(servers.seenAt, SILENT_TOO_LONG));
}

/** Forgets one server, or with no id all of them. */
export async function forgetServers(db: Db, serverId?: string): Promise<void> {
  await db.delete(servers).where(serverId ? eq(servers.id, serverId) : undefined);
}

/** True where the column names no living server. */
export function isUnheld(serverId: SQLWrapper): SQL {
  return sql`not exists (select from ${servers} where ${servers.id} = ${serverId})`;
}
