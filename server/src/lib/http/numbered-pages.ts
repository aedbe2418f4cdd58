/** For services that number their pages from one. */
import { PatchbayError } from "../errors";

/** One page of a list. The last has no `nextPage`. */
export interface NumberedPage<T> {
  items: T[];
  nextPage?: number;
}

/** Reads the page number from a browse cursor. Throws `invalid_input` for any other text. */
export function pageOfCursor(cursor: string = "1"): number {
  if (/^[1-9]\d{0,8}$/.test(cursor)) return Number(cursor);

  throw new PatchbayError("invalid_input", "The cursor is not the nextCursor of a page.", {
    field: "cursor",
  });
}

const PAGES_SCANNED = 10;

/**
 * Filters a paged list locally. Reads past pages with no match, which would look like the end of
 * the list.
 */
export async function firstMatches<T>(
  firstPage: number,
  read: (page: number) => Promise<NumberedPage<T>>,
  isWanted: (item: T) => boolean,
): Promise<NumberedPage<T>> {
  for (let page = firstPage, pagesRead = 1; ; pagesRead++) {
    const { items, nextPage } = await read(page);
    const wanted = items.filter(isWanted);

    if (wanted.length > 0 || !nextPage || pagesRead === PAGES_SCANNED)
      return { items: wanted, nextPage };

    page = nextPage;
  }
}
