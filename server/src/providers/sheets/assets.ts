import {
  type AssetTypeDefinition,
  accountHealthy,
  type Browse,
  type BrowseParams,
  type BrowseResult,
  browseAccounts,
  defineAssetType,
  defineOAuthAccount,
  type Http,
} from "patchbay";
import { findSpreadsheets, getFile } from "./drive";
import { parseSheetId, sheetAssetId } from "./ids";
import { getSpreadsheet } from "./locate";
import { About } from "./replies";

const PAGE_SIZE = 100;
const EDITOR = "https://docs.google.com/spreadsheets/d";

const account = defineOAuthAccount({
  provider: "Google Sheets",
  service: "sheets",
  widget: {
    dashboardUrl: "https://docs.google.com/spreadsheets/",
    async check({ http }) {
      const query = { fields: "user(emailAddress)" };
      const { user } = await http.at("drive").get("/about", { query, schema: About });

      return accountHealthy(user.emailAddress && `Connected as ${user.emailAddress}`);
    },
  },
});

const spreadsheet = defineAssetType({
  id: "spreadsheet",
  name: "Spreadsheet",
  namePlural: "Spreadsheets",
  icon: "tablecells",
  parent: "account",
  hasSearch: true,
  display: { list: { title: "{{name}}", subtitle: "{{owner}}" } },
  fields: [
    { key: "owner", label: "Owner", type: "string" },
    { key: "modifiedAt", label: "Modified", type: "date" },
  ],
  enrich: { fetch: ({ external_id }, _client, _token, { http }) => getFile(http, external_id) },
  health: {
    rules: [{ when: ({ trashed }) => trashed, status: "red", reason: "In the trash" }],
    default: { status: "green", reason: "Available" },
  },
  preview: { extract: ({ modifiedTime }) => ({ modifiedAt: modifiedTime }) },
  contentTool: "sheets_get_spreadsheet",
  actions: [{ id: "open", label: "Open", url: `${EDITOR}/{{external_id}}/edit` }],
  crud: {
    delete: {
      confirm: "Move this spreadsheet to Google Drive's trash?",
      tool: "sheets_delete_spreadsheet",
    },
  },
});

const sheet = defineAssetType({
  id: "sheet",
  name: "Sheet",
  namePlural: "Sheets",
  icon: "tablecells.badge.ellipsis",
  parent: "spreadsheet",
  display: { list: { title: "{{title}}", subtitle: "{{spreadsheetTitle}}" } },
  fields: [
    { key: "rowCount", label: "Rows", type: "number" },
    { key: "columnCount", label: "Columns", type: "number" },
  ],
  enrich: {
    async fetch({ external_id: id }, _client, _token, { http }) {
      const address = parseSheetId(id);
      const book = address && (await getSpreadsheet(http, address.spreadsheetId));

      return book?.sheets.find(({ sheetId }) => sheetId === address?.sheetId) ?? { isGone: true };
    },
  },
  health: {
    rules: [
      { when: ({ isGone }) => isGone, status: "red", reason: "No longer in its spreadsheet" },
    ],
    default: { status: "green", reason: "Available" },
  },
  preview: { extract: ({ title, rowCount, columnCount }) => ({ title, rowCount, columnCount }) },
  contentTool: "sheets_read_rows",
  actions: [{ id: "open", label: "Open", url: `${EDITOR}/{{parent_id}}/edit#gid={{sheetId}}` }],
});

export const assetTypes: AssetTypeDefinition[] = [account, spreadsheet, sheet];

export const browse: Browse = async (params, { account, http }) => {
  if (params.type === "account" || !account) return browseAccounts(params.sceneId, "sheets");

  return params.type === "sheet" ? browseSheets(http, params) : browseSpreadsheets(http, params);
};

async function browseSpreadsheets(
  http: Http,
  { search, cursor }: BrowseParams,
): Promise<BrowseResult> {
  const found = await findSpreadsheets(http, { query: search, limit: PAGE_SIZE, cursor });

  return {
    items: found.spreadsheets.map(({ id, title, ...metadata }) => ({ id, name: title, metadata })),
    nextCursor: found.nextCursor,
    message: found.note,
  };
}

async function browseSheets(http: Http, { parentId }: BrowseParams): Promise<BrowseResult> {
  if (!parentId) return { items: [], message: "Open a spreadsheet first." };

  const { properties, sheets } = await getSpreadsheet(http, parentId);

  return {
    items: sheets.map((each) => ({
      id: sheetAssetId(parentId, each.sheetId),
      // A pinned name wins over a title, so a bare "Sheet1" would hide that of every other spreadsheet.
      name: `${properties.title} / ${each.title}`,
      metadata: { ...each, spreadsheetTitle: properties.title },
    })),
  };
}
