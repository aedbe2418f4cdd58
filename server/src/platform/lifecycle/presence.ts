import { eq, gte, lt, type SQL, type SQLWrapper, sql } from "drizzle-orm";
import type { Limits } from "../config";
import type { Keyring } from "../crypto/keyring";
import type { Db } from "../db/database";
import { servers } from "../db/schema/servers";

/** A server is dead after five missed heartbeats. */
export function heartbeatMs({ serverTimeoutMs }: Limits): number {
  return serverTimeoutMs / 5;
}

/**
 * Gives the function that says that this server is alive, and forgets those that have fallen silent.
 * Silence counts only while this server was being heard: after the database has been away, all
 * have been silent. The database's clock decides, so the servers' clocks need not agree.
 */
export function createHeartbeat(
  db: Db,
  { serverTimeoutMs }: Limits,
  id: string,
  keyring: Keyring,
): () => Promise<void> {
  let heardSince = 0;
  let heardLast = 0;

  return async () => {
    const { keyIds } = keyring;
    const [{ seenAt }] = await db
      .insert(servers)
      .values({ id, keyIds })
      .onConflictDoUpdate({ target: servers.id, set: { keyIds, seenAt: sql`now()` } })
      .returning();

    const now = seenAt.getTime();
    if (now - heardLast > serverTimeoutMs / 2) heardSince = now;
    heardLast = now;

    if (now - heardSince >= serverTimeoutMs)
      await db.delete(servers).where(lt(servers.seenAt, new Date(now - serverTimeoutMs)));
  };
}

export function liveServers(
  db: Db,
  { serverTimeoutMs }: Limits,
): Promise<(typeof servers.$inferSelect)[]> {
  const silentTooLong = sql`now() - ${`${serverTimeoutMs} milliseconds`}::interval`;

  return db.select().from(servers).where(gte(servers.seenAt, silentTooLong));
}

/** Forgets one server, or with no id all of them. */
export async function deleteServers(db: Db, serverId?: string): Promise<void> {
  await db.delete(servers).where(serverId ? eq(servers.id, serverId) : undefined);
}

/** True where the column names no living server. */
export function isDeadServer(serverId: SQLWrapper): SQL {
  return sql`not exists (select from ${servers} where ${servers.id} = ${serverId})`;
}
