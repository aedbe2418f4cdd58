import { defineUnifiedProvider } from "patchbay";
import { readRpcStatus } from "patchbay/http";
import { assetTypes, browse } from "./assets";
import { cellTools } from "./cell-tools";
import { spreadsheetTools } from "./spreadsheet-tools";

const spreadsheet = "1aBcDeFgHiJkLmNoPqRsTuVwXyZ";

export default defineUnifiedProvider({
  id: "sheets",
  name: "Google Sheets",
  icon: "tablecells",
  color: "34A853",
  logo: { type: "simpleIcons", slug: "googlesheets" },
  website: {
    tagline: "Read and write spreadsheets",
    description:
      "Browse spreadsheets and their sheets, and let an AI read rows, add and change them, and make new spreadsheets.",
    category: "productivity",
    useCases: ["Ask about the figures in a sheet", "Log a row", "Save a table as a spreadsheet"],
    public: true,
    docsUrl: "https://developers.google.com/workspace/sheets/api",
    notes: [
      "It signs in through the OAuth app of the `google` provider, whose project must have both the Google Sheets API and the Google Drive API enabled.",
      "It asks for `spreadsheets`, a sensitive scope, and for `drive.metadata`, a restricted one, with which it finds and trashes spreadsheets. That scope cannot read what other files hold.",
      "Deleting a spreadsheet moves it to Drive's trash, where it can be restored for 30 days.",
      "Values are written as they are. Formulas and dates are parsed only when a call sets `parse`.",
      "Excel files in Drive are not listed until they are saved as Google Sheets.",
      "Google's default quota is 60 reads and 60 writes a minute for each user. Every tool on cells spends one read on finding its sheet.",
    ],
  },
  instructionText: "Sign in with your Google account, and leave every permission ticked.",
  dashboardUrl: "https://docs.google.com/spreadsheets/",

  auth: { type: "oauth", oauthProvider: "google" },
  api: { baseUrl: "https://sheets.googleapis.com/v4", readError: readRpcStatus },
  addresses: { drive: "https://www.googleapis.com/drive/v3" },
  assetTypes,
  browse,
  tools: (tool) => [...spreadsheetTools(tool), ...cellTools(tool)],
  keywords: { spreadsheet: "workbook table", sheet: "worksheet tab" },

  checks: {
    against: "Google's Discovery documents for Sheets v4 and Drive v3",
    inputs: {
      sheets_read_rows: { spreadsheet },
      sheets_append_rows: { spreadsheet },
      sheets_update_cells: { spreadsheet },
      sheets_clear_cells: { spreadsheet },
    },
  },
});
