import { assetRef, type Tools } from "patchbay";
import { z } from "zod";
import { formatRange } from "./a1";
import { locate, type Place } from "./locate";
import { readRows } from "./read-rows";
import { Appended, Cleared, Updated } from "./replies";

const VALUES = "/spreadsheets/{spreadsheetId}/values/{range}";

const where = z.object({
  spreadsheet: assetRef("sheets_spreadsheet", "1aBcDeFgHiJkLmNoPqRsTuVwXyZ")
    .optional()
    .describe("Its id or its URL. Not needed if sheet is an id"),
  sheet: assetRef("sheets_sheet", "1aBcDeFgHiJkLmNoPqRsTuVwXyZ/0")
    .optional()
    .describe("A tab's title or id. The default is the tab in the range or URL, or else the first"),
});

const range = z
  .string()
  .trim()
  .min(1)
  .meta({ examples: ["A1:C9"] });

const writing = {
  rows: z
    .array(z.array(z.union([z.string(), z.number(), z.boolean(), z.null()])).min(1))
    .min(1)
    .describe('Rows of cells. null leaves a cell as it is, and "" empties it'),
  parse: z
    .boolean()
    .default(false)
    .describe("Read text as if it were typed, so that =SUM(A:A) is a formula and 1/2/26 a date"),
};

function pathOf({ spreadsheetId, sheet, cells }: Place): Record<string, string> {
  return { spreadsheetId, range: formatRange(sheet, cells) };
}

function inputOption(parse: boolean): string {
  return parse ? "USER_ENTERED" : "RAW";
}

export const cellTools: Tools = (tool) => [
  tool({
    name: "sheets_read_rows",
    title: "Read rows",
    description:
      "Read a sheet of a spreadsheet, or a range in it. Empty cells at the end of a row are left out.",
    readOnly: true,
    input: where.extend({
      range: range.optional().describe("A1:C9, A:C, 2:9, Sales!A1:C9 or a named range"),
      render: z
        .enum(["formatted", "raw", "formulas"])
        .default("formatted")
        .describe("Cells as people see them, with plain numbers, or with their formulas"),
      limit: z.int().min(1).max(5000).default(200).describe("Rows on a page"),
      cursor: z.string().regex(/^\d+$/).optional().describe("The nextCursor of the page before"),
    }),
    run: async (input, { http }) => readRows(http, await locate(http, input), input),
  }),

  tool({
    name: "sheets_append_rows",
    title: "Append rows",
    description:
      "Add rows below the table in a sheet. Nothing is overwritten, and the result says where they went.",
    destructive: false,
    input: where.extend({
      ...writing,
      range: range.optional().describe("Where to look for the table, if the sheet has several"),
    }),
    async run({ rows, parse, ...given }, { http }) {
      const { updates } = await http.post(`${VALUES}:append`, {
        params: pathOf(await locate(http, given)),
        query: { valueInputOption: inputOption(parse), insertDataOption: "INSERT_ROWS" },
        json: { values: rows },
        schema: Appended,
      });

      return updates;
    },
  }),

  tool({
    name: "sheets_update_cells",
    title: "Update cells",
    description: "Write values or formulas to cells of a sheet, replacing what they hold.",
    // Empty text clears a cell, so this can do all that sheets_clear_cells can.
    requiresApproval: true,
    input: where.extend({
      range: range.describe("The top left cell, such as B2, or a range that the rows must fit in"),
      ...writing,
    }),
    run: async ({ rows, parse, ...given }, { http }) =>
      http.put(VALUES, {
        params: pathOf(await locate(http, given)),
        query: { valueInputOption: inputOption(parse) },
        json: { values: rows },
        schema: Updated,
      }),
  }),

  tool({
    name: "sheets_clear_cells",
    title: "Clear cells",
    description: "Empty the cells in a range of a sheet. Their formatting stays.",
    requiresApproval: true,
    input: where.extend({ range: range.describe("A2:C, 5:9, or 'Sales' for that whole sheet") }),
    run: async (given, { http }) =>
      http.post(`${VALUES}:clear`, {
        params: pathOf(await locate(http, given)),
        json: {},
        schema: Cleared,
      }),
  }),
];
