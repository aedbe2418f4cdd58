import type { Http, JsonOptions } from "patchbay";
import type { NumberedPage } from "patchbay/http";
import { z } from "zod";

export interface Position {
  page: number;
  limit: number;
}

export const LARGEST_PAGE = 100;

export const paging = {
  page: z.int().min(1).default(1).describe("The nextPage of the call before"),
  limit: z.int().min(1).max(LARGEST_PAGE).default(30),
};

/** One page of a list. Only the `Link` header tells whether another follows. */
export async function list<T>(
  http: Http,
  path: string,
  { page, limit }: Position,
  { query, ...options }: JsonOptions<T[]>,
): Promise<NumberedPage<T>> {
  const { value, nextLink } = await http.page(path, {
    ...options,
    query: { ...query, page, per_page: limit },
  });

  return { items: value, nextPage: nextLink ? page + 1 : undefined };
}

/** For `then`: renames `items` in a tool's result after what the list contains. */
export function named(noun: string): (listed: NumberedPage<unknown>) => object {
  return ({ items, ...place }) => ({ ...place, [noun]: items });
}
