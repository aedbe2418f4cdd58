/** The statements that write the `calls` table. Their columns come from the schema. */

import { getTableColumns, type SQL, sql } from "drizzle-orm";
import { toSnakeCase } from "drizzle-orm/casing";
import { storable } from "../../lib/text/text";
import { type Db, queryRows } from "../../platform/db/database";
import { type CallRow, calls } from "../../platform/db/schema/calls";

export type NewCall = typeof calls.$inferInsert;

const COLUMNS = Object.entries(getTableColumns(calls)).map(([key, column]) => ({
  key: key as keyof CallRow,
  name: `"${toSnakeCase(key)}"`,
  column,
}));

const DEFAULTS = Object.fromEntries(
  COLUMNS.map(({ key, column }) => [key, column.default ?? null]),
);
const NAMES = sql.raw(COLUMNS.map(({ name }) => name).join());
const AS_TEXT = sql.raw(COLUMNS.map(({ key }) => `"${key}" text`).join());
const AS_TYPED = sql.raw(
  COLUMNS.map(({ key, column }) => `"${key}"::${column.getSQLType()}`).join(),
);

/** The row as the database will hold it. */
export function toRow(call: NewCall): CallRow {
  const row: Record<string, unknown> = { ...DEFAULTS, createdAt: new Date(), ...call };
  for (const key in call) row[key] ??= DEFAULTS[key];

  return row as CallRow;
}

/**
 * One statement with one parameter, however many rows. Every value travels as text, since PostgreSQL
 * would refuse some escapes of nested JSON while it takes the parameter apart.
 * A row is skipped, and gets false, if its scene is gone, or its id or idempotency key is taken.
 */
export async function insertCalls(db: Db, rows: CallRow[]): Promise<boolean[]> {
  const inserted = await queryRows<{ id: string }>(
    db,
    sql`with given as (
      select * from json_to_recordset(${JSON.stringify(rows.map(toRecord))}::text::json) as given(${AS_TEXT})
    ), existing as (
      select id from scenes where id in (select "sceneId" from given) order by id for key share
    )
    insert into calls (${NAMES})
    select ${AS_TYPED} from given where "sceneId" in (select id from existing)
    on conflict do nothing returning id`,
  );
  const ids = new Set(inserted.map(({ id }) => id));

  return rows.map(({ id }) => ids.has(id));
}

export function updateCalls(
  db: Db,
  where: SQL | undefined,
  changes: Partial<CallRow>,
): Promise<CallRow[]> {
  return db.update(calls).set(changes).where(where).returning();
}

function toRecord(row: CallRow): Record<string, unknown> {
  const record: Record<string, unknown> = {};

  for (const { key, column } of COLUMNS) {
    const value = row[key];

    if (value !== null)
      record[key] =
        column.dataType === "string" ? storable(String(value)) : column.mapToDriverValue(value);
  }

  return record;
}
