/** How spreadsheets and sheets are named. */
import { PatchbayError } from "patchbay";

export interface SheetAddress {
  spreadsheetId: string;
  sheetId?: number;
}

const LINK =
  /^(?:https?:\/\/)?docs\.google\.com\/(?:.*\/)?spreadsheets\/(?:u\/\d+\/)?d\/([\w-]{2,})/;

/** Long enough that a title such as `2026/1` is not taken for one. */
const SHEET_ID = /^([\w-]{20,})\/(\d+)$/;

/** A sheet's asset id. It survives a change of title. */
export function sheetAssetId(spreadsheetId: string, sheetId: number): string {
  return `${spreadsheetId}/${sheetId}`;
}

export function parseSheetId(text: string): SheetAddress | undefined {
  const [, spreadsheetId, sheetId] = SHEET_ID.exec(text) ?? [];

  return spreadsheetId ? { spreadsheetId, sheetId: Number(sheetId) } : undefined;
}

/** An id, or a pasted link, which may also say which sheet was open. */
export function parseSpreadsheet(text: string): SheetAddress {
  const [, spreadsheetId] = LINK.exec(text.trim()) ?? [];
  const [, gid] = /[#?&]gid=(\d+)/.exec(text) ?? [];

  if (spreadsheetId) return { spreadsheetId, sheetId: gid ? Number(gid) : undefined };
  if (!text.includes("://")) return { spreadsheetId: text.trim() };

  throw new PatchbayError("invalid_input", "That link has no spreadsheet's id in it.", {
    field: "spreadsheet",
    suggestion: "Use the address at which the spreadsheet is edited, or sheets_find_spreadsheets.",
  });
}
