/** The statements that write the `calls` table. Their columns come from the schema. */

import { getTableColumns, type SQL, sql } from "drizzle-orm";
import { toSnakeCase } from "drizzle-orm/casing";
import { storable } from "../../lib/text/text";
import { type Db, queryRows } from "../../platform/db/database";
import { type CallRow, calls } from "../../platform/db/schema/calls";

export type NewCall = typeof calls.$inferInsert;

/** `duplicate`: its idempotency key is taken, or an earlier attempt stored it. */
export type InsertResult = "inserted" | "duplicate" | "scene_deleted";

const COLUMNS = Object.entries(getTableColumns(calls)).map(([key, column]) => ({
  key: key as keyof CallRow,
  name: `"${toSnakeCase(key)}"`,
  column,
}));

const NAMES = sql.raw(COLUMNS.map(({ name }) => name).join());
const AS_TEXT = sql.raw(COLUMNS.map(({ key }) => `"${key}" text`).join());
const AS_TYPED = sql.raw(
  COLUMNS.map(({ key, column }) => `"${key}"::${column.getSQLType()}`).join(),
);

/** The row as the database will hold it. */
export function toRow(call: NewCall): CallRow {
  const given = { createdAt: new Date(), ...call };

  return Object.fromEntries(
    COLUMNS.map(({ key, column }) => [key, given[key] ?? column.default ?? null]),
  ) as CallRow;
}

/**
 * One statement with one parameter, however many rows. Every value travels as text, since PostgreSQL
 * would refuse some escapes of nested JSON while it takes the parameter apart.
 */
export async function insertCalls(db: Db, rows: CallRow[]): Promise<InsertResult[]> {
  const found = await queryRows<{ id: string; result: InsertResult }>(
    db,
    sql`with given as (
      select * from json_to_recordset(${JSON.stringify(rows.map(toRecord))}::text::json) as given(${AS_TEXT})
    ), living as (
      select id from scenes where id in (select "sceneId" from given) order by id for key share
    ), inserted as (
      insert into calls (${NAMES})
      select ${AS_TYPED} from given where "sceneId" in (select id from living)
      on conflict do nothing returning id
    )
    select id, case when "sceneId" in (select id from living) then 'duplicate' else 'scene_deleted' end as result
    from given where id not in (select id from inserted)`,
  );

  return rows.map((row) => found.find(({ id }) => id === row.id)?.result ?? "inserted");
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
