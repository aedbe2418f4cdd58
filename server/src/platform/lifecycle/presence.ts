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
 * Returns a function that records this server as alive, and deletes servers that missed their
 * heartbeats. It deletes only after its own have been regular for a whole timeout, since after an
 * outage every server looks dead. The database's clock decides, so the servers' need not agree.
 */
export function createHeartbeat(
  db: Db,
  { serverTimeoutMs }: Limits,
  id: string,
  keyring: Keyring,
): () => Promise<void> {
  let regularSince = 0;
  let lastBeatAt = 0;

  return async () => {
    const { keyIds } = keyring;
    const [{ seenAt }] = await db
      .insert(servers)
      .values({ id, keyIds })
      .onConflictDoUpdate({ target: servers.id, set: { keyIds, seenAt: sql`now()` } })
      .returning();

    const now = seenAt.getTime();
    if (now - lastBeatAt > serverTimeoutMs / 2) regularSince = now;
    lastBeatAt = now;

    if (now - regularSince >= serverTimeoutMs)
      await db.delete(servers).where(lt(servers.seenAt, new Date(now - serverTimeoutMs)));
  };
}

export function liveServers(
  db: Db,
  { serverTimeoutMs }: Limits,
): Promise<(typeof servers.$inferSelect)[]> {
  const cutoff = sql`now() - ${`${serverTimeoutMs} milliseconds`}::interval`;

  return db.select().from(servers).where(gte(servers.seenAt, cutoff));
}

/** Deletes one server's row, or all rows if no id is given. */
export async function deleteServers(db: Db, serverId?: string): Promise<void> {
  await db.delete(servers).where(serverId ? eq(servers.id, serverId) : undefined);
}

/** True where the column names no live server. */
export function isDeadServer(serverId: SQLWrapper): SQL {
  return sql`not exists (select from ${servers} where ${servers.id} = ${serverId})`;
}
