import { assetRef, type JsonObject, type Tools } from "patchbay";
import { z } from "zod";
import { findSpreadsheets, trashSpreadsheet } from "./drive";
import { parseSpreadsheet, sheetAssetId } from "./ids";
import { getSpreadsheet } from "./locate";
import { type Sheet, SheetAdded, Spreadsheet } from "./replies";

const spreadsheet = assetRef("sheets_spreadsheet", "1aBcDeFgHiJkLmNoPqRsTuVwXyZ")
  .describe("Its id or its URL")
  .transform((text) => parseSpreadsheet(text).spreadsheetId);

const sheetTitle = z.string().trim().min(1).max(100);

function describeSheet(spreadsheetId: string, { sheetId, ...facts }: Sheet): JsonObject {
  return { id: sheetAssetId(spreadsheetId, sheetId), ...facts };
}

function describe(book: Spreadsheet): JsonObject {
  const { spreadsheetId: id, spreadsheetUrl: url, properties, sheets, namedRanges } = book;

  return {
    id,
    ...properties,
    url,
    sheets: sheets.map((sheet) => describeSheet(id, sheet)),
    namedRanges: namedRanges.length > 0 ? namedRanges.map(({ name }) => name) : undefined,
  };
}

export const spreadsheetTools: Tools = (tool) => [
  tool({
    name: "sheets_find_spreadsheets",
    title: "Find spreadsheets",
    description:
      "Find spreadsheets in Google Drive by title, or list them all, the last changed first.",
    readOnly: true,
    input: z.object({
      query: z.string().trim().optional().describe("How the title, or a word in it, begins"),
      limit: z.int().min(1).max(100).default(20),
      cursor: z.string().min(1).optional().describe("The nextCursor of the page before"),
    }),
    run: (input, { http }) => findSpreadsheets(http, input),
  }),

  tool({
    name: "sheets_get_spreadsheet",
    title: "Describe a spreadsheet",
    description:
      "A spreadsheet's sheets (tabs), the size of their grids, and its named ranges. For the cells, use sheets_read_rows.",
    readOnly: true,
    input: z.object({ spreadsheet }),
    run: async ({ spreadsheet }, { http }) => describe(await getSpreadsheet(http, spreadsheet)),
  }),

  tool({
    name: "sheets_create_spreadsheet",
    title: "Create a spreadsheet",
    description: "Create an empty spreadsheet in My Drive. Fill it with sheets_append_rows.",
    destructive: false,
    input: z.object({
      title: z.string().trim().min(1),
      sheetTitles: z.array(sheetTitle).default([]).describe("Its tabs. By default it has one"),
    }),
    async run({ title, sheetTitles }, { http }) {
      const sheets = sheetTitles.map((title) => ({ properties: { title } }));
      const json = { properties: { title }, sheets };

      return describe(await http.post("/spreadsheets", { json, schema: Spreadsheet }));
    },
  }),

  tool({
    name: "sheets_add_sheet",
    title: "Add a sheet",
    description: "Add an empty sheet (a tab) to a spreadsheet.",
    destructive: false,
    input: z.object({ spreadsheet, title: sheetTitle }),
    async run({ spreadsheet, title }, { http }) {
      const { replies } = await http.post("/spreadsheets/{spreadsheet}:batchUpdate", {
        params: { spreadsheet },
        json: { requests: [{ addSheet: { properties: { title } } }] },
        schema: SheetAdded,
      });

      return describeSheet(spreadsheet, replies[0].addSheet);
    },
  }),

  tool({
    name: "sheets_delete_spreadsheet",
    title: "Trash a spreadsheet",
    description:
      "Move a whole spreadsheet to Google Drive's trash. A person can restore it there for 30 days.",
    requiresApproval: true,
    input: z.object({ spreadsheet }),
    async run({ spreadsheet }, { http }) {
      const { id, name, trashed } = await trashSpreadsheet(http, spreadsheet);

      return { id, title: name, trashed };
    },
  }),
];
