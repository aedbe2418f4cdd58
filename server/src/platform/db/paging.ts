import { type Column, type SQL, sql } from "drizzle-orm";

export interface PageRequest {
  cursor?: string;
  limit: number;
}

export interface Page<T> {
  items: T[];
  nextCursor?: string;
}

/** Builds a page from rows in id order. Ask for `limit + 1`: the extra row shows that more follow. */
export function toPage<Row extends { id: string }, Item>(
  rows: Row[],
  { limit }: PageRequest,
  toItem: (row: Row) => Item,
): Page<Item> {
  return {
    items: rows.slice(0, limit).map(toItem),
    nextCursor: rows.length > limit ? rows[limit - 1].id : undefined,
  };
}

/**
 * Equality, for a page that is ordered by this column and then by id. With a plain `=` PostgreSQL
 * drops the column from the order, and may then walk the primary key through everyone else's rows.
 */
export function leadingKey(column: Column, value: string): SQL {
  return sql`${column} = any(array[${value}])`;
}
