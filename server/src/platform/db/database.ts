import { join } from "node:path";
import type { SQL } from "drizzle-orm";
import type { PgDatabase, PgQueryResultHKT } from "drizzle-orm/pg-core";
import type { ConstructorOptions } from "pg-boss";
import { isObject } from "../../lib/json";
import type { DatabaseLink } from "./link";

/** A database or a transaction in it. */
export type Db = PgDatabase<PgQueryResultHKT>;

/** What the embedded database and a PostgreSQL server have in common. */
export interface Database {
  db: Db;
  /** No other server can be using this database. */
  isExclusive: boolean;
  /** How the queue reaches the same database. */
  queueOptions: ConstructorOptions;
  /** Absent when the database is in this process. */
  link?: DatabaseLink;
  migrate(): Promise<void>;
  close(): Promise<void>;
}

export const MIGRATIONS = { migrationsFolder: join(import.meta.dir, "../../../migrations") };

/** The rows of a raw query. One driver returns them, the other wraps them. */
export async function queryRows<Row>(db: Db, query: SQL): Promise<Row[]> {
  const result: unknown = await db.execute(query);

  return (isObject(result) ? result.rows : result) as Row[];
}
