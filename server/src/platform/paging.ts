export interface PageRequest {
  cursor?: string;
  limit: number;
}

export interface Page<T> {
  items: T[];
  nextCursor?: string;
}

/** Makes a page from rows in id order. Ask for `limit + 1`: the extra row shows that more follow. */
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
