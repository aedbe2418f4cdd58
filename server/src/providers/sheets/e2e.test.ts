import { describeProviderE2E } from "patchbay/test";

const ID = "1budget_0123456789-abcdefgh";
const LINK = `https://docs.google.com/spreadsheets/d/${ID}/edit`;
const TYPE = "application/vnd.google-apps.spreadsheet";

const FILE = {
  id: ID,
  name: "Budget",
  mimeType: TYPE,
  modifiedTime: "2026-01-01T00:00:00Z",
  webViewLink: LINK,
  owners: [{ emailAddress: "ann@example.test" }],
};

describeProviderE2E({
  providerId: "sheets",
  providerName: "Google Sheets",
  icon: "tablecells",
  service: () => ({ files: [FILE] }),
  chatTests: [
    {
      name: "finds a spreadsheet",
      prompt: "Use sheets_find_spreadsheets to list my spreadsheets",
      expectToolMatch: "sheets_find",
      expectResultMatch: "Budget",
    },
  ],
});
