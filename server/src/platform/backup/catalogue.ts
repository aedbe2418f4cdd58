/** What there is to copy. The database itself is asked, so a new table or column needs no change here. */
import { getTableName, sql } from "drizzle-orm";
import { type Db, queryRows } from "../db/database";
import { servers } from "../db/schema/servers";
import type { Header } from "./format";

export interface Table {
  name: string;
  columns: { name: string; type: string }[];
}

/**
 * Not backed up. With no server on record, all in-flight work counts as abandoned and is recovered as
 * after a crash. So the job queue, which has a schema of its own, need not be backed up either.
 */
export const TRANSIENT_TABLES: string[] = [getTableName(servers)];

/** Every table of the schema, with the columns that are neither computed nor part of a lease. */
export async function listTables(db: Db): Promise<Table[]> {
  const rows = await queryRows<{ table: string; name: string; type: string }>(
    db,
    sql`select relname as "table", attname as name, format_type(atttypid, atttypmod) as type
        from pg_class join pg_attribute on attrelid = pg_class.oid
        where relnamespace = (select oid from pg_namespace where nspname = current_schema())
          and relkind = 'r' and attnum > 0 and not attisdropped and attgenerated = ''
          and (attnotnull or not starts_with(attname, 'lease_'))
          and not exists (select from pg_depend
            where classid = 'pg_class'::regclass and objid = pg_class.oid and deptype = 'e')
        order by relname, attnum`,
  );

  return [...Map.groupBy(rows, ({ table }) => table)].map(([name, columns]) => ({ name, columns }));
}

export function listSequences(db: Db): Promise<Header["sequences"]> {
  return queryRows(
    db,
    sql`select sequencename as name, last_value::text as value from pg_sequences
        where schemaname = current_schema() and last_value is not null order by 1`,
  );
}

/** Fixes the text format of values, whatever the database's settings, and turns off its timeouts. */
export async function prepareForCopying(tx: Db): Promise<void> {
  const settings = {
    timezone: "UTC",
    datestyle: "ISO, YMD",
    intervalstyle: "postgres",
    extra_float_digits: "3",
    statement_timeout: "0",
    lock_timeout: "0",
    idle_in_transaction_session_timeout: "0",
  };

  for (const [name, value] of Object.entries(settings))
    await tx.execute(sql`select set_config(${name}, ${value}, true)`);
}
