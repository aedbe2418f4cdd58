import { type SQL, sql } from "drizzle-orm";
import { storable } from "../../lib/text/text";
import { Batcher } from "./batcher";
import type { Db } from "./database";

/**
 * The table to select from: a row for each key. The keys are one parameter, so the statement is built
 * once. The limit tells the planner how many there are: it would guess 100, and scan whole tables.
 */
export const BATCH_KEYS = sql`(
  select parts, ordinal
  from jsonb_array_elements(${sql.placeholder("keys")}::text::jsonb) with ordinality as asked (parts, ordinal)
  limit ${sql.placeholder("count")}
) as asked`;

/** Every query selects this, which says whose row it is. */
export const ordinal = sql<number>`ordinal::int`;

/** One part of the key, as text. */
export function keyPart(index: number): SQL {
  return sql.raw(`(parts ->> ${index})`);
}

interface Query<Row> {
  prepare(name: string): { execute(values: { keys: string; count: number }): Promise<Row[]> };
}

/**
 * For rows that every request or stream reads: concurrent lookups share one statement. Nothing is
 * cached, so each lookup sees every change that was committed before it began.
 */
export function batchedQuery<Row extends { ordinal: number }>(
  name: string,
  build: (db: Db) => Query<Row>,
): (db: Db, ...key: (string | number)[]) => Promise<Row[]> {
  const batchers = new WeakMap<Db, Batcher<string, Row[]>>();

  function createBatcher(db: Db): Batcher<string, Row[]> {
    const query = build(db).prepare(name);

    return new Batcher(async (keys) => {
      const distinct = [...new Set(keys)];
      const rows = await query.execute({ keys: `[${distinct.join()}]`, count: distinct.length });
      const found = Map.groupBy(rows, (row) => distinct[row.ordinal - 1]);

      return keys.map((key) => found.get(key) ?? []);
    });
  }

  // One key that PostgreSQL refuses would fail the whole batch.
  return (db, ...key) =>
    batchers
      .getOrInsertComputed(db, createBatcher)
      .add(JSON.stringify(key.map((part) => storable(String(part)))));
}
