/** How Slack's lists are paged, and how its writes are sent. */

import { type Http, HttpError, PatchbayError, type Query } from "patchbay";
import { type ZodType, z } from "zod";
import type { Paged } from "./replies";

/** Slack allows about 20 requests a minute for these lists. */
const MOST_PAGES = 15;
const PAGE_SIZE = 100;
export const LARGEST_PAGE = 999;

export const cursor = z.string().optional().describe("The nextCursor of the page before");

export interface Found<T> {
  items: T[];
  nextCursor?: string;
}

interface Scan<TPage, T> {
  query: Query;
  schema: ZodType<TPage>;
  /** The items of a page that are wanted. */
  pick(page: TPage): T[];
  /** Few items will be picked, so large pages save requests. */
  isSearch: boolean;
}

export function nextPage({ response_metadata: more }: z.output<typeof Paged>): Query | undefined {
  return more?.next_cursor ? { cursor: more.next_cursor } : undefined;
}

/** Slack cannot search its lists, and a page may be empty before the end. So read on until something is found. */
export async function scan<TPage extends z.output<typeof Paged>, T>(
  http: Http,
  path: string,
  { query, schema, pick, isSearch }: Scan<TPage, T>,
): Promise<Found<T>> {
  const enough = isSearch ? PAGE_SIZE : 1;
  const found: Found<T> = { items: [] };
  let pagesRead = 0;

  const pages = http.pages<TPage>(path, {
    query: { ...query, limit: isSearch ? LARGEST_PAGE : PAGE_SIZE },
    schema,
    next: nextPage,
  });

  for await (const page of pages) {
    found.items.push(...pick(page));
    found.nextCursor = page.response_metadata?.next_cursor;

    if (found.items.length >= enough || ++pagesRead === MOST_PAGES) break;
  }

  return found;
}

/** Whether any of the texts holds `search`, in any case. With no search, everything matches. */
export function matches(search: string | undefined, texts: (string | undefined)[]): boolean {
  return !search || texts.some((text) => text?.toLowerCase().includes(search.toLowerCase()));
}

export async function write<T>(
  http: Http,
  path: string,
  json: object,
  schema: ZodType<T>,
): Promise<T> {
  const headers = { "content-type": "application/json; charset=utf-8" };

  try {
    return await http.post(path, { json, headers, schema });
  } catch (thrown) {
    // Unlike its other errors inside a 200, Slack's internal errors may come after the write took effect.
    if (thrown instanceof HttpError && thrown.status === 200 && thrown.code === "service_error") {
      throw new PatchbayError("outcome_unknown", `${thrown.message}. It may have been done.`, {
        suggestion: "Look in the channel before trying again.",
      });
    }

    throw thrown;
  }
}
