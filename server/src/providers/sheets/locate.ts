/** From a tool's arguments to one sheet and its cells. */
import { type Http, PatchbayError, quote } from "patchbay";
import { type Cells, cellsOfGrid, parseCells, splitRange } from "./a1";
import { parseSheetId, parseSpreadsheet } from "./ids";
import { type Sheet, SPREADSHEET_FIELDS, Spreadsheet } from "./replies";

export interface Place {
  spreadsheetId: string;
  sheet: Sheet;
  /** Absent for the whole sheet. */
  cells?: Cells;
}

export function getSpreadsheet(http: Http, id: string): Promise<Spreadsheet> {
  return http.get("/spreadsheets/{id}", {
    params: { id },
    query: { fields: SPREADSHEET_FIELDS },
    schema: Spreadsheet,
  });
}

export async function locate(
  http: Http,
  given: { spreadsheet?: string; sheet?: string; range?: string },
): Promise<Place> {
  const byId = given.sheet ? parseSheetId(given.sheet) : undefined;
  const address = given.spreadsheet ? parseSpreadsheet(given.spreadsheet) : byId;

  if (!address) invalid("spreadsheet", "Give spreadsheet, or a sheet by its id.");
  if (byId && byId.spreadsheetId !== address.spreadsheetId)
    invalid("sheet", "That sheet is in another spreadsheet.");

  const { spreadsheetId } = address;
  const book = await getSpreadsheet(http, spreadsheetId);

  const chosen = given.sheet ? findSheet(book, byId?.sheetId ?? given.sheet, "sheet") : undefined;
  const { sheet: ofRange, cells } = readRange(book, given.range ?? "");

  // A range must not lead out of a sheet that was named: it may be all that is pinned.
  if (chosen && ofRange && chosen !== ofRange)
    invalid("range", `That range is not on the sheet ${quote(chosen.title)}.`);

  const sheet = chosen ?? ofRange ?? findSheet(book, address.sheetId, "spreadsheet");

  return { spreadsheetId, sheet, cells };
}

function readRange(book: Spreadsheet, range: string): Partial<Place> {
  const named = book.namedRanges.find(({ name }) => name === range)?.range;

  if (named) {
    const sheet = findSheet(book, named.sheetId, "range");

    return { sheet, cells: cellsOfGrid(named, sheet) };
  }

  const { title, rest } = splitRange(range);
  const cells = parseCells(rest);
  if (cells || !rest) return { sheet: title ? findSheet(book, title, "range") : undefined, cells };

  const sheet = book.sheets.find((each) => each.title === range);

  return sheet
    ? { sheet }
    : invalid("range", `${quote(range)} is neither cells, such as A1:C9, nor a named range.`);
}

/** By number, by title, or else the first that shows. */
function findSheet(
  { sheets }: Spreadsheet,
  key: number | string | undefined,
  field: string,
): Sheet {
  const sheet = sheets.find(({ sheetId, title, hidden }) => {
    if (typeof key === "string") return title.toLowerCase() === key.toLowerCase();

    return key === undefined ? !hidden : sheetId === key;
  });
  if (sheet) return sheet;

  throw new PatchbayError("invalid_input", `There is no sheet ${quote(String(key ?? ""))}.`, {
    field,
    suggestion: `The sheets are: ${sheets.map(({ title }) => quote(title)).join(", ")}.`,
  });
}

function invalid(field: string, message: string): never {
  throw new PatchbayError("invalid_input", message, { field });
}
