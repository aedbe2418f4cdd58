import type { Http, RequestOptions } from "patchbay";
import { z } from "zod";
import { inData } from "./replies";

export const paging = z.object({
  page: z.int().min(1).default(1),
  limit: z.int().min(1).max(100).default(20).describe("How many to a page"),
});

export type Paging = z.output<typeof paging>;

export interface Listing<T> {
  items: T[];
  total: number;
  nextPage?: number;
}

export function toOffset({ page, limit }: Paging): { offset: number; limit: number } {
  return { offset: (page - 1) * limit, limit };
}

/** Uses the total, since a page from which Apify has filtered items is short. */
export function pageAfter({ page, limit }: Paging, total: number): number | undefined {
  return page * limit < total ? page + 1 : undefined;
}

export async function getList<T>(
  http: Http,
  path: string,
  { item, at, params, query }: RequestOptions & { item: z.ZodType<T>; at: Paging },
): Promise<Listing<T>> {
  const { items, total } = await http.get(path, {
    params,
    query: { ...query, ...toOffset(at) },
    schema: inData(z.object({ items: z.array(item), total: z.number() })),
  });

  return { items, total, nextPage: pageAfter(at, total) };
}
