import { join } from "node:path";
import type { SQL } from "drizzle-orm";
import type { PgDatabase, PgQueryResultHKT } from "drizzle-orm/pg-core";
import type { ConstructorOptions } from "pg-boss";
import { isObject } from "../../lib/json";
import type { Limits } from "../config";
import type { Log } from "../log";

/** A database or a transaction in it. */
export type Db = PgDatabase<PgQueryResultHKT>;

/** Carries messages to every server on the database. `onListen` is called again after each reconnection. */
export interface Channel {
  send(payload: string): Promise<unknown>;
  listen(onMessage: (payload: string) => void, onListen: () => void): Promise<unknown>;
}

/** The way to a database that can be out of reach. */
export interface Link {
  readonly isDown: boolean;
  /** From now on, notices when the database goes and comes. A server asks for this, and a command does not. */
  watch(limits: Limits, log: Log): void;
}

/** What the embedded database and a PostgreSQL server have in common. */
export interface Database {
  db: Db;
  /** No other server can be using this database. */
  isExclusive: boolean;
  /** How the queue reaches the same database. */
  queueOptions: ConstructorOptions;
  /** Absent when there are no other servers to tell. */
  channel?: Channel;
  /** Absent when the database is in this process. */
  link?: Link;
  migrate(): Promise<void>;
  close(): Promise<void>;
}

export const MIGRATIONS = { migrationsFolder: join(import.meta.dir, "../../../migrations") };

/** The rows of a raw query. One driver returns them, the other wraps them. */
export async function queryRows<Row>(db: Db, query: SQL): Promise<Row[]> {
  const result: unknown = await db.execute(query);

  return (isObject(result) ? result.rows : result) as Row[];
}
