import { beforeAll, beforeEach, describe, expect, test } from "bun:test";
import { testWithData } from "../../../test/support/needs";
import { discovery } from "../../../test/support/vendors/formats";
import { testNothingIsLeftOut, useVendor } from "../../../test/support/vendors/vendor";
import google from "../google";

const vendor = useVendor({
  providerId: "sheets",
  described: [discovery("google-sheets/sheets.v4.json"), discovery("google-drive/drive.v3.json")],
  scopes: google.oauth.services.sheets,
});

const ID = "1budget_0123456789-abcdefgh";
const OTHER = "1other_0123456789-abcdefghi";
const LINK = `https://docs.google.com/spreadsheets/d/${ID}/edit`;
const VALUES = "/v4/spreadsheets/{id}/values/{range}";
const TYPE = "application/vnd.google-apps.spreadsheet";

const tab = (sheetId, title, rowCount = 100, more = {}) => ({
  properties: { sheetId, title, gridProperties: { rowCount, columnCount: 30 }, ...more },
});

const BOOK = {
  spreadsheetId: ID,
  spreadsheetUrl: LINK,
  properties: { title: "Budget", timeZone: "Europe/Dublin" },
  sheets: [tab(3, "Old", 100, { hidden: true }), tab(0, "Q1"), tab(7, "O'Brien/2!", 5000)],
  namedRanges: [
    { name: "Totals", range: { endRowIndex: 4, startColumnIndex: 25, endColumnIndex: 27 } },
  ],
};

const FILE = {
  id: ID,
  name: "Budget",
  mimeType: TYPE,
  modifiedTime: "2026-01-01T00:00:00Z",
  webViewLink: LINK,
  owners: [{ emailAddress: "ann@example.test" }],
};

const last = () => vendor.requests.at(-1);
const writes = () => vendor.requests.filter(({ method }) => method !== "GET");

const ranges = () =>
  vendor.requests
    .filter(({ path }) => path.includes("/values/"))
    .map(({ path }) => decodeURIComponent(path.split("/").at(-1)));

let scene = null;

beforeAll(async () => {
  scene = await vendor.scene();
});

beforeEach(() =>
  vendor.answer({
    "GET /v4/spreadsheets/{id}": BOOK,
    [`GET ${VALUES}`]: { values: [["Rent", "900"]] },
    "GET /drive/v3/files": { files: [FILE] },
    "GET /drive/v3/files/{id}": FILE,
    "PATCH /drive/v3/files/{id}": { ...FILE, trashed: true },
  }),
);

describe("spreadsheets", () => {
  test("a search keeps O'Brien as text, leaves out the trash, and covers shared drives", async () => {
    expect(await scene.result("sheets_find_spreadsheets", { query: "O'Brien\\" })).toEqual({
      spreadsheets: [
        {
          id: ID,
          title: "Budget",
          modifiedAt: FILE.modifiedTime,
          owner: "ann@example.test",
          url: LINK,
        },
      ],
    });
    expect(last().query).toMatchObject({
      q: String.raw`mimeType = '${TYPE}' and trashed = false and name contains 'O\'Brien\\'`,
      corpora: "allDrives",
      supportsAllDrives: "true",
      includeItemsFromAllDrives: "true",
    });
  });

  test("an empty page before the end is passed over, but not without limit", async () => {
    const pages = { b: { nextPageToken: "c" }, c: { files: [FILE], nextPageToken: "d" } };
    vendor.answer({
      "GET /drive/v3/files": ({ query: { pageToken } }) =>
        pages[pageToken] ?? { nextPageToken: `${pageToken}+`, incompleteSearch: true },
    });

    expect(await scene.result("sheets_find_spreadsheets", { cursor: "b" })).toMatchObject({
      spreadsheets: [{ id: ID }],
      nextCursor: "d",
    });
    expect(await scene.result("sheets_find_spreadsheets", { cursor: "d" })).toEqual({
      spreadsheets: [],
      nextCursor: "d+++++",
      note: "Drive did not search every shared drive.",
    });
  });

  test.each([ID, `${LINK}?usp=sharing#gid=7`, `docs.google.com/spreadsheets/u/1/d/${ID}`])(
    "%s names the spreadsheet",
    async (spreadsheet) => {
      expect(await scene.result("sheets_get_spreadsheet", { spreadsheet })).toMatchObject({
        id: ID,
        title: "Budget",
        timeZone: "Europe/Dublin",
        url: LINK,
        sheets: [{ hidden: true }, { id: `${ID}/0`, title: "Q1", rowCount: 100 }, {}],
        namedRanges: ["Totals"],
      });
      expect(last().path).toBe(`/v4/spreadsheets/${ID}`);
    },
  );

  test("an id with ../ stays one segment, and a published page's link is refused", async () => {
    const get = (spreadsheet) => scene.call("sheets_get_spreadsheet", { spreadsheet });
    await get("../../x");
    const { error } = await get("https://docs.google.com/spreadsheets/d/e/2PACX-1/pubhtml");

    expect(error).toMatchObject({ code: "invalid_input", field: "spreadsheet" });
    expect(vendor.requests.map(({ path }) => path)).toEqual(["/v4/spreadsheets/..%2F..%2Fx"]);
  });

  test("a spreadsheet is created, and a sheet is added", async () => {
    vendor.answer({
      "POST /v4/spreadsheets": BOOK,
      [`POST /v4/spreadsheets/${ID}:batchUpdate`]: { replies: [{ addSheet: tab(9, "Q2") }] },
    });

    const { id } = await scene.result("sheets_create_spreadsheet", {
      title: "Budget",
      sheetTitles: ["Q1"],
    });

    expect(await scene.result("sheets_add_sheet", { spreadsheet: id, title: "Q2" })).toEqual({
      id: `${ID}/9`,
      title: "Q2",
      rowCount: 100,
      columnCount: 30,
    });
    expect(writes().map(({ json }) => json)).toEqual([
      { properties: { title: "Budget" }, sheets: [{ properties: { title: "Q1" } }] },
      { requests: [{ addSheet: { properties: { title: "Q2" } } }] },
    ]);
  });

  test("deleting moves a spreadsheet to the trash, and leaves any other file alone", async () => {
    const input = { spreadsheet: LINK };

    expect(await scene.result("sheets_delete_spreadsheet", input)).toEqual({
      id: ID,
      title: "Budget",
      trashed: true,
    });

    const folder = { ...FILE, mimeType: "application/vnd.google-apps.folder" };
    vendor.answer({ "GET /drive/v3/files/{id}": folder });

    const { error } = await scene.call("sheets_delete_spreadsheet", input);
    expect(error.message).toBe('"Budget" is not a spreadsheet.');
    expect(
      writes().map(({ method, json, query }) => [method, json, query.supportsAllDrives]),
    ).toEqual([["PATCH", { trashed: true }, "true"]]);
  });

  test("an API that is not enabled says so", async () => {
    const error = { message: "Drive is off.", details: [{ reason: "SERVICE_DISABLED" }] };
    vendor.answer({ "GET /drive/v3/files": Response.json({ error }, { status: 403 }) });

    const call = await scene.call("sheets_find_spreadsheets");
    expect(call.error.suggestion).toContain("enable this API");
  });
});

describe("reading", () => {
  const read = (input) => scene.result("sheets_read_rows", { spreadsheet: ID, ...input });

  test("by default it gives the first sheet that shows, as people see it", async () => {
    expect(await read()).toEqual({
      sheet: "Q1",
      firstRow: 1,
      firstColumn: "A",
      rows: [["Rent", "900"]],
    });
    expect([ranges(), last().query.valueRenderOption]).toEqual([["'Q1'!1:100"], "FORMATTED_VALUE"]);
  });

  test.each([
    ["raw", "UNFORMATTED_VALUE"],
    ["formulas", "FORMULA"],
  ])("it can give %s", async (render, option) => {
    await read({ render });

    expect(last().query.valueRenderOption).toBe(option);
  });

  test.each([
    [{ sheet: "o'brien/2!", range: "a2:$c$9" }, "'O''Brien/2!'!A2:C9"],
    [{ range: "'O''Brien/2!'!B2" }, "'O''Brien/2!'!B2"],
    [{ spreadsheet: `${LINK}#gid=7`, range: "9:2" }, "'O''Brien/2!'!2:9"],
    [{ spreadsheet: undefined, sheet: `${ID}/3`, range: "B:C" }, "'Old'!B1:C100"],
    [{ range: "Old!A5:B" }, "'Old'!A5:B100"],
    [{ range: "Old" }, "'Old'!1:100"],
    [{ range: "5:5" }, "'Q1'!5:5"],
    [{ range: "Totals" }, "'Q1'!Z1:AA4"],
  ])("%j reads %s", async (input, expected) => {
    await read(input);

    expect(ranges()).toEqual([expected]);
  });

  test.each([
    [{ sheet: "Q9" }, 'no sheet "Q9"'],
    [{ sheet: "Q1", range: "Old!A1" }, "not on the sheet"],
    [{ sheet: "Old", range: "Totals" }, "not on the sheet"],
    [{ sheet: `${OTHER}/0` }, "another spreadsheet"],
    [{ range: "everything" }, "neither cells"],
    [{ spreadsheet: undefined, sheet: "Q1" }, "Give spreadsheet"],
  ])("%j is refused", async (input, words) => {
    const { error } = await scene.call("sheets_read_rows", { spreadsheet: ID, ...input });

    expect([error.code, error.message]).toEqual(["invalid_input", expect.stringContaining(words)]);
    expect(ranges()).toEqual([]);
  });

  test("paging finds every row across gaps, although blank rows at the end are left out", async () => {
    const filled = [1, 2, 3, 4, 9, 2600, 5000];
    vendor.answer({
      [`GET ${VALUES}`]({ params }) {
        const [from, to] = params.range.split("!").at(-1).split(":").map(Number);
        expect(to).toBeLessThanOrEqual(5000);

        const length = (filled.findLast((row) => row >= from && row <= to) ?? from - 1) - from + 1;
        const rowAt = (_, at) => (filled.includes(from + at) ? [from + at] : []);

        return length > 0 ? { values: Array.from({ length }, rowAt) } : {};
      },
    });

    const seen = [];
    let page = {};

    do {
      page = await read({ sheet: `${ID}/7`, limit: 3, cursor: page.nextCursor });
      seen.push(...page.rows.flatMap((row, at) => row.map((n) => [n, page.firstRow + at])));
    } while (page.nextCursor);

    expect(seen).toEqual(filled.map((row) => [row, row]));
  });
});

describe("writing", () => {
  const rows = [["=1+1", "007", 7, true, null, ""]];
  const updated = { updatedRange: "Q1!A8:F8", updatedRows: 1, updatedCells: 5 };

  beforeEach(() =>
    vendor.answer({
      [`POST ${VALUES}:append`]: { tableRange: "Q1!A1:F7", updates: updated },
      [`PUT ${VALUES}`]: updated,
      [`POST ${VALUES}:clear`]: { clearedRange: "Q1!A2:C100" },
    }),
  );

  test.each(["sheets_append_rows", "sheets_update_cells"])(
    "%s sends cells as they are, and =1+1 is a formula only when asked",
    async (tool) => {
      const input = { spreadsheet: ID, range: "A8", rows };

      expect(await scene.result(tool, input)).toEqual(updated);
      await scene.result(tool, { ...input, parse: true });

      expect(writes().map(({ query, json }) => [query.valueInputOption, json])).toEqual([
        ["RAW", { values: rows }],
        ["USER_ENTERED", { values: rows }],
      ]);
      expect(ranges()[0]).toStartWith("'Q1'!A8");
    },
  );

  test("appending inserts rows, so that nothing below the table is overwritten", async () => {
    await scene.result("sheets_append_rows", { sheet: `${ID}/7`, rows });

    expect([ranges(), last().query.insertDataOption]).toEqual([
      ["'O''Brien/2!':append"],
      "INSERT_ROWS",
    ]);
  });

  test("clearing takes a range or a whole sheet", async () => {
    const clear = (range) => scene.result("sheets_clear_cells", { spreadsheet: ID, range });

    expect(await clear("A2:C")).toEqual({ clearedRange: "Q1!A2:C100" });
    await clear("'Old'");

    expect(ranges()).toEqual(["'Q1'!A2:C:clear", "'Old':clear"]);
  });
});

describe("assets", () => {
  test("a spreadsheet is found, pinned, watched, and deleted through its tool", async () => {
    vendor.answer({ "GET /drive/v3/files": { files: [FILE], nextPageToken: "b" } });

    const { items, nextCursor } = await scene.browse("spreadsheet", { search: "Bud" });
    expect(last().query.q).toEndWith("name contains 'Bud'");

    await scene.browse("spreadsheet", { cursor: nextCursor });
    expect(last().query.pageToken).toBe("b");

    const asset = await scene.pin(items[0]);
    expect(await scene.check(asset)).toMatchObject({
      name: "Budget",
      health: { status: "green" },
      preview: { modifiedAt: FILE.modifiedTime },
    });

    vendor.answer({ "GET /drive/v3/files/{id}": { ...FILE, trashed: true } });
    expect((await scene.check(asset)).health.reason).toBe("In the trash");

    await scene.remove(asset);
    expect(writes().map(({ path }) => path)).toEqual([`/drive/v3/files/${ID}`]);
  });

  test("a pinned sheet survives a renaming, hides no other's title, and is red when gone", async () => {
    const { items } = await scene.browse("sheet", { parentId: ID });
    const asset = await scene.pin(items[1]);
    expect(asset.actions[0].url).toBe(`${LINK}#gid=0`);

    await scene.result("sheets_read_rows", { spreadsheet: OTHER, sheet: "Q1" });
    expect(last().path).toContain(OTHER);

    vendor.answer({ "GET /v4/spreadsheets/{id}": { ...BOOK, sheets: [tab(0, "Winter")] } });
    expect((await scene.result("sheets_read_rows", { sheet: "Budget / Q1" })).sheet).toBe("Winter");
    expect((await scene.check(asset)).preview).toEqual({
      title: "Winter",
      rowCount: 100,
      columnCount: 30,
    });

    vendor.answer({ "GET /v4/spreadsheets/{id}": { ...BOOK, sheets: [tab(1, "Q1")] } });
    expect((await scene.check(asset)).health.status).toBe("red");
  });

  test("the account's check names the person", async () => {
    vendor.answer({ "GET /drive/v3/about": { user: { emailAddress: "ann@example.test" } } });
    const account = (await scene.assets()).find(({ type }) => type === "sheets/account");

    expect((await scene.check(account)).health.reason).toBe("Connected as ann@example.test");
    expect(last().query.fields).toBe("user(emailAddress)");
  });
});

testWithData("a wrong path and a wrong field fail, in Sheets and in Drive", () => {
  const sheets = "https://sheets.googleapis.com/v4/spreadsheets";
  const file = "https://www.googleapis.com/drive/v3/files/1";
  const violations = (line, json) => vendor.violations(line, { json }).join();

  expect(violations(`GET ${sheets}`)).toContain("no such operation");
  expect(violations(`PUT ${sheets}/1/values/A1`, { rows: [] })).toContain("body/rows is not");
  expect(violations(`POST ${file}/trash`)).toContain("no such operation");
  expect(violations(`PATCH ${file}`, { deleted: true })).toContain("body/deleted is not");
});

test("only writes that add go without approval", async () => {
  const writes = (await scene.tools()).items.filter(
    ({ name, readOnly }) => name.startsWith("sheets_") && !readOnly,
  );
  const unasked = writes.filter(({ requiresApproval }) => !requiresApproval);

  expect(writes.length).toBeGreaterThan(unasked.length);
  expect(unasked.map(({ name }) => name).sort()).toEqual([
    "sheets_add_sheet",
    "sheets_append_rows",
    "sheets_create_spreadsheet",
  ]);
});

testNothingIsLeftOut(vendor);
