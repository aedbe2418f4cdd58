/** Sheets has no paging, so a page is a window of rows, and a cursor is a row's number. */
import type { Http } from "patchbay";
import { formatRange } from "./a1";
import type { Place } from "./locate";
import { Values } from "./replies";

export interface RowsRequest {
  render: keyof typeof RENDERINGS;
  limit: number;
  cursor?: string;
}

export interface Rows {
  sheet: string;
  firstRow: number;
  firstColumn: string;
  nextCursor?: string;
  rows: unknown[][];
}

const RENDERINGS = { formatted: "FORMATTED_VALUE", raw: "UNFORMATTED_VALUE", formulas: "FORMULA" };

/** How far past a page that ends in blank rows to look for more. */
const LOOK_AHEAD = 2_000;

export async function readRows(
  http: Http,
  { spreadsheetId, sheet, cells }: Place,
  { render, limit, cursor }: RowsRequest,
): Promise<Rows> {
  const firstRow = Math.max(cells?.firstRow ?? 1, Number(cursor ?? 1));

  // Asking for rows beyond the grid is an error.
  const end = Math.min(cells?.lastRow ?? sheet.rowCount, sheet.rowCount);

  async function read(from: number, count: number): Promise<unknown[][]> {
    if (from > end) return [];

    const window = { ...cells, firstRow: from, lastRow: Math.min(from + count - 1, end) };
    const { values } = await http.get("/spreadsheets/{spreadsheetId}/values/{range}", {
      params: { spreadsheetId, range: formatRange(sheet, window) },
      query: { valueRenderOption: RENDERINGS[render], dateTimeRenderOption: "FORMATTED_STRING" },
      schema: Values,
    });

    return values;
  }

  const rows = await read(firstRow, limit);
  let next = firstRow + limit;

  // Blank rows at the end are left out, so a short page may be the last, or may end in a gap.
  if (rows.length < limit) {
    const filled = (await read(next, LOOK_AHEAD)).findIndex((row) => row.length > 0);
    next += filled < 0 ? LOOK_AHEAD : filled;
  }

  return {
    sheet: sheet.title,
    firstRow,
    firstColumn: cells?.columns?.[0] ?? "A",
    nextCursor: next <= end ? String(next) : undefined,
    rows,
  };
}
