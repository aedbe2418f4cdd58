/** For services that number their pages from one. */
import { PatchbayError } from "../errors";

export interface NumberedPage<T> {
  items: T[];
  nextPage?: number;
}

/** Browsing has only cursors, so a page's number travels as one. */
export function pageOfCursor(cursor: string = "1"): number {
  if (/^[1-9]\d{0,8}$/.test(cursor)) return Number(cursor);

  throw new PatchbayError("invalid_input", "The cursor is not the nextCursor of a page.", {
    field: "cursor",
  });
}

const PAGES_SCANNED = 10;

/** For a list that is filtered here: goes on past pages with nothing left, which would look like its end. */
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
