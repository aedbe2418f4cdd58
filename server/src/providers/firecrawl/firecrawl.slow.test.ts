import { describe, expect, test } from "bun:test";
import { DUMMY_KEY } from "patchbay/test";
import { testWithData } from "../../../test/support/needs";
import { openApi } from "../../../test/support/vendors/formats";
import { testNothingIsLeftOut, useVendor } from "../../../test/support/vendors/vendor";

const API = "https://api.firecrawl.dev/v2";
const SITE = "https://tides.example";
const ID = "0b6f3c1e-52a7-4d19-9c40-7e8a1d2f6b35";

/** The description says to follow `next`, and leaves out the parameter that it carries. */
function amend({ paths }) {
  paths["/crawl/{id}"].get.parameters = [
    { name: "skip", in: "query", schema: { type: "integer" } },
  ];
}

const page = (markdown) => ({ markdown, metadata: { sourceURL: SITE, statusCode: 200 } });
const shown = (markdown) => ({ url: SITE, statusCode: 200, markdown });
const inTurn =
  (...replies) =>
  () =>
    replies.length > 1 ? replies.shift() : replies[0];

describe("Firecrawl", () => {
  const vendor = useVendor({
    providerId: "firecrawl",
    described: [openApi("firecrawl/v2-openapi.json", { amend })],
  });

  const result = async (name, input) => (await vendor.scene()).result(`firecrawl_${name}`, input);
  const failure = async (name, input) =>
    (await (await vendor.scene()).call(`firecrawl_${name}`, input)).error;

  test("there are six tools, and those that can spend much ask first", async () => {
    const { items } = await (await vendor.scene()).tools();
    const own = items.filter(({ name }) => name.startsWith("firecrawl_"));

    expect(own).toHaveLength(6);
    expect(
      own
        .filter(({ readOnly }) => !readOnly)
        .map(({ name }) => name)
        .sort(),
    ).toEqual(["firecrawl_crawl_site", "firecrawl_extract_data"]);
    expect(own.filter(({ readOnly, requiresApproval }) => !readOnly && !requiresApproval)).toEqual(
      [],
    );
  });

  test("a scrape takes no copy over an hour old, and gives the page with its status", async () => {
    const metadata = {
      title: ["Gone", "Tides"],
      url: `${SITE}/new`,
      statusCode: 404,
      language: "en",
    };
    vendor.answer({
      "POST /v2/scrape": { success: true, data: { markdown: "# Gone", html: null, metadata } },
    });

    expect(await result("scrape_page", { url: SITE })).toEqual({
      url: `${SITE}/new`,
      title: "Gone",
      statusCode: 404,
      markdown: "# Gone",
    });
    expect(vendor.requests[0].headers.authorization).toBe(`Bearer ${DUMMY_KEY}`);
    expect(vendor.requests[0].json).toEqual({
      url: SITE,
      formats: [{ type: "markdown" }],
      onlyMainContent: true,
      maxAge: 3_600_000,
    });
  });

  test("a scrape can be fresh, wait, and give other formats", async () => {
    const data = { summary: "Tides", links: [SITE], html: "<p>", screenshot: `${SITE}/s.png` };
    vendor.answer({ "POST /v2/scrape": { data } });

    const input = { url: SITE, formats: Object.keys(data), maxAgeSeconds: 0, waitMs: 500 };

    expect(await result("scrape_page", input)).toEqual(data);
    expect(vendor.requests[0].json).toMatchObject({ maxAge: 0, waitFor: 500 });
  });

  test("a search reads each source from its own list", async () => {
    const found = {
      web: [{ url: SITE, title: "Tides", description: "Tables" }],
      news: [{ url: SITE, title: "Flood", snippet: "High water", date: "2 days ago" }],
      images: [{ url: SITE, title: "Wave", imageUrl: `${SITE}/w.png` }],
    };
    vendor.answer({ "POST /v2/search": { success: true, data: found } });

    for (const [source, results] of Object.entries(found)) {
      expect(await result("search_web", { query: "tides", source })).toEqual({ results });
      expect(vendor.requests.at(-1).json).toEqual({
        query: "tides",
        sources: [{ type: source }],
        limit: 5,
      });
    }
  });

  test("a search can be narrowed, and can read what it finds", async () => {
    vendor.answer({ "POST /v2/search": { data: { web: [{ url: SITE, markdown: "High" }] } } });

    const input = { query: "tides", freshness: "week", country: "de", withContent: true };

    expect(await result("search_web", input)).toEqual({
      results: [{ url: SITE, markdown: "High" }],
    });
    expect(vendor.requests[0].json).toMatchObject({
      tbs: "qdr:w",
      country: "DE",
      scrapeOptions: { formats: [{ type: "markdown" }], maxAge: 3_600_000 },
    });
  });

  test("a map gives links, and says when its limit was reached", async () => {
    const links = [{ url: SITE, title: "Tides" }];
    vendor.answer({ "POST /v2/map": { success: true, links } });

    const input = { url: SITE, query: "tables", limit: 1 };

    expect(await result("map_site", input)).toEqual({ mayHaveMore: true, links });
    expect(vendor.requests[0].json).toEqual({
      url: SITE,
      search: "tables",
      limit: 1,
      includeSubdomains: true,
    });
  });

  test("a crawl always has a limit, and is waited for", async () => {
    vendor.answer({
      "POST /v2/crawl": { success: true, id: ID },
      "GET /v2/crawl/{id}": inTurn(
        { status: "scraping", completed: 0, data: [] },
        { status: "completed", completed: 1, total: 1, next: null, data: [page("High water")] },
      ),
    });

    expect(await result("crawl_site", { url: SITE, includePaths: ["^/a"], maxChars: 5 })).toEqual({
      crawlId: ID,
      status: "completed",
      completed: 1,
      total: 1,
      pages: [shown("High…")],
    });
    expect(vendor.requests[0].json).toEqual({
      url: SITE,
      limit: 25,
      includePaths: ["^/a"],
      scrapeOptions: { maxAge: 3_600_000 },
    });
  });

  test("a crawl's id survives a wait that fails", async () => {
    vendor.answer({
      "POST /v2/crawl": { id: ID },
      "GET /v2/crawl/{id}": Response.json({ error: "Not now" }, { status: 403 }),
    });

    expect(await result("crawl_site", { url: SITE })).toMatchObject({
      crawlId: ID,
      waitError: "Firecrawl answered 403: Not now",
      nextStep: expect.stringContaining("firecrawl_get_crawl"),
    });
  });

  test("`next` means more pages only once a crawl has finished", async () => {
    const next = `${API}/crawl/${ID}?skip=1`;
    vendor.answer({
      "GET /v2/crawl/{id}": inTurn(
        { status: "scraping", next, data: [page("A")] },
        { status: "completed", next, data: [page("A")] },
        { status: "completed", data: [page("B")] },
      ),
    });

    const unfinished = await result("get_crawl", { crawlId: ID });
    const first = await result("get_crawl", { crawlId: ID });
    const last = await result("get_crawl", { crawlId: ID, cursor: first.nextCursor });

    expect(unfinished).not.toHaveProperty("nextCursor");
    expect(unfinished.nextStep).toContain("not finished");
    expect(vendor.requests[2].url).toBe(next);
    expect(last).toEqual({ crawlId: ID, status: "completed", pages: [shown("B")] });
  });

  test("an extraction is waited for, and names the addresses that were skipped", async () => {
    vendor.answer({
      "POST /v2/extract": { success: true, id: ID, invalidURLs: [`${SITE}/x`] },
      "GET /v2/extract/{id}": { success: true, status: "completed", data: { high: "06:12" } },
    });

    const input = { urls: [`${SITE}/*`], schema: { type: "object", properties: { high: {} } } };

    expect(await result("extract_data", input)).toEqual({
      extractId: ID,
      skippedUrls: [`${SITE}/x`],
      status: "completed",
      data: { high: "06:12" },
    });
    expect(vendor.requests[0].json).toEqual(input);
  });

  test("an unfinished extraction is taken up again by its id, and not started twice", async () => {
    vendor.answer({
      "POST /v2/extract": { id: ID },
      "GET /v2/extract/{id}": { success: false, status: "failed" },
    });

    const { extractId, nextStep } = await result("extract_data", {
      urls: [SITE],
      prompt: "Times",
      waitSeconds: 0,
    });

    expect(nextStep).toContain("extractId");
    expect(await result("extract_data", { extractId })).toEqual({
      extractId: ID,
      status: "failed",
    });
    expect(vendor.requests.map(({ method }) => method)).toEqual(["POST", "GET"]);
  });

  test("bad input is refused without a request", async () => {
    const errors = [
      await failure("scrape_page", { url: "ftp://tides.example" }),
      await failure("crawl_site", { url: SITE, limit: 10_000 }),
      await failure("get_crawl", { crawlId: ID, cursor: SITE }),
      await failure("extract_data", { urls: [SITE] }),
      await failure("extract_data", { urls: [SITE], prompt: "Times", extractId: ID }),
    ];

    expect(errors.map(({ code }) => code)).toEqual(Array(5).fill("invalid_input"));
    expect(vendor.requests).toEqual([]);
  });

  test("an id with ../ stays one segment", async () => {
    vendor.answer({ "GET /v2/crawl/{id}": { status: "failed" } });

    await result("get_crawl", { crawlId: "../team" });

    expect(vendor.requests[0].path).toBe("/v2/crawl/..%2Fteam");
  });

  test("402 is an empty balance, 429 needs no Retry-After, and a refusal in a 200 fails", async () => {
    const codes = [];

    for (const [status, body] of [
      [402, { error: "No credits" }],
      [429, { error: "Slow down" }],
      [200, { success: false }],
    ]) {
      vendor.answer({ "POST /v2/crawl": Response.json(body, { status }) });
      codes.push((await failure("crawl_site", { url: SITE })).code);
    }

    expect(codes).toEqual(["balance_empty", "service_rate_limited", "service_refused"]);
  });

  test("the account's check shows the credits that are left", async () => {
    const scene = await vendor.emptyScene();
    const account = await scene.connect();
    const healthWith = async (remainingCredits) => {
      vendor.answer({ "GET /v2/team/credit-usage": { success: true, data: { remainingCredits } } });

      return (await scene.check(account)).health;
    };

    expect(await healthWith(2500)).toMatchObject({
      status: "green",
      reason: "Credits left: 2,500",
    });
    expect(await healthWith(0)).toMatchObject({ status: "red", reason: "No credits left" });
  });

  testWithData("a wrong path or field fails", () => {
    const json = { url: SITE, maxPages: 5 };

    expect(vendor.violations("POST https://api.firecrawl.dev/crawl").join()).toContain(
      "no such operation",
    );
    expect(vendor.violations(`POST ${API}/crawl`, { json }).join()).toContain("maxPages is not");
    expect(
      vendor
        .violations(`POST ${API}/map`, { json: { url: SITE }, reply: { links: [SITE] } })
        .join(),
    ).toContain("must be object");
  });

  testNothingIsLeftOut(vendor);
});
