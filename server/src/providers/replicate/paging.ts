import { type Http, PatchbayError, type Query } from "patchbay";
import { z } from "zod";

/**
 * One page of a list. A cursor is only the query of Replicate's `next` URL. That URL names Replicate's
 * own host even behind another base URL, and a caller must never choose where the key goes.
 */
export async function getPage<T>(
  http: Http,
  path: string,
  { item, cursor, query }: { item: z.ZodType<T>; cursor?: string; query?: Query },
): Promise<{ results: T[]; nextCursor?: string }> {
  if (cursor && !/^\w+=/.test(cursor)) {
    throw new PatchbayError("invalid_input", "The cursor is not the nextCursor of a page.", {
      field: "cursor",
    });
  }

  const { results, next } = await http.get(path, {
    query: { ...query, ...Object.fromEntries(new URLSearchParams(cursor)) },
    schema: z.object({ results: z.array(item).default([]), next: z.url().nullish() }),
  });

  return { results, nextCursor: next ? new URL(next).search.slice(1) : undefined };
}
