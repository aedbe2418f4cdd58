import { describe, expect, test } from "bun:test";
import { DUMMY_KEY } from "patchbay/test";
import { testWithData } from "../../../test/support/needs";
import { openApi } from "../../../test/support/vendors/formats";
import { testNothingIsLeftOut, useVendor } from "../../../test/support/vendors/vendor";

const API = "https://api.apify.com/v2";

const actor = { id: "a1", username: "ada", name: "tides", title: "Tide Scraper" };
const summary = { id: "a1", name: "ada/tides", title: "Tide Scraper" };

const run = (status, more) => ({ id: "r1", actId: "a1", status, ...more });
const shown = (status, more) => ({ id: "r1", actor: "a1", status, ...more });
const list = (items, total = items.length) => ({ data: { items, total } });
const started = (status) => Response.json({ data: run(status) }, { status: 201 });
const refusal = (status, type) => Response.json({ error: { type, message: "No" } }, { status });
const naming = (text) => expect.stringContaining(text);

describe("Apify", () => {
  const vendor = useVendor({ providerId: "apify", described: [openApi("apify/openapi.json")] });

  const result = async (name, input) => (await vendor.scene()).result(`apify_${name}`, input);
  const failure = async (name, input) =>
    (await (await vendor.scene()).call(`apify_${name}`, input)).error;

  test("the store is searched by page, with prices, and a short page is not the last", async () => {
    const actorChargeEvents = {
      start: { eventTitle: "Start", eventPriceUsd: 0.01 },
      row: { eventTitle: "Row", eventTieredPricingUsd: { FREE: { tieredEventPriceUsd: 0.002 } } },
    };
    const listed = {
      ...actor,
      notice: "NONE",
      stats: { totalUsers30Days: 40, actorReviewRating: 4.5, totalBuilds: 3 },
      currentPricingInfo: { pricingModel: "PAY_PER_EVENT", pricingPerEvent: { actorChargeEvents } },
    };
    vendor.answer({ "GET /v2/store": list([listed], 11) });

    const pricing = { model: "PAY_PER_EVENT", usdPerEvent: { Start: 0.01, Row: 0.002 } };

    expect(
      await result("search_actors", { query: "tides", page: 2, limit: 5, sort: "popularity" }),
    ).toEqual({
      total: 11,
      nextPage: 3,
      actors: [{ ...summary, monthlyUsers: 40, rating: 4.5, pricing }],
    });
    expect(vendor.requests[0].query).toEqual({
      search: "tides",
      sortBy: "popularity",
      offset: "5",
      limit: "5",
    });
  });

  test("the account's own Actors are listed", async () => {
    vendor.answer({ "GET /v2/actors": list([actor]) });

    expect(await result("list_actors", { onlyMine: true, limit: 1 })).toEqual({
      total: 1,
      actors: [summary],
    });
    expect(vendor.requests[0].query).toMatchObject({ my: "true", desc: "true", offset: "0" });
  });

  test("an Actor comes with today's price, and an input schema without the form's layout", async () => {
    const price = (startedAt, pricePerUnitUsd) => ({
      pricingModel: "PRICE_PER_DATASET_ITEM",
      startedAt,
      pricePerUnitUsd,
    });
    const pricingInfos = [
      price("2020-01-01T00:00:00Z", 1),
      price("2021-01-01T00:00:00Z", 2),
      price("2999-01-01T00:00:00Z", 3),
    ];
    const prefill = [{ url: "https://tides.example" }];
    const input = {
      title: "Input",
      schemaVersion: 1,
      type: "object",
      required: ["pages"],
      properties: {
        pages: { title: "Pages", type: "array", editor: "requestListSources", prefill },
        title: { type: "string", editor: "textfield", sectionCaption: "More", default: "Tides" },
      },
    };
    vendor.answer({
      "GET /v2/actors/ada~tides": { data: { ...actor, pricingInfos, deploymentKey: "private" } },
      "GET /v2/actors/a1/builds/default": { data: { actorDefinition: { input } } },
    });

    expect(await result("get_actor", { actor: "ada/tides" })).toEqual({
      ...summary,
      pricing: { model: "PRICE_PER_DATASET_ITEM", usdPerUnit: 2 },
      inputSchema: {
        type: "object",
        required: ["pages"],
        properties: {
          pages: {
            type: "array",
            items: { type: "object", properties: { url: { type: "string" } } },
            examples: [prefill],
          },
          title: { type: "string", default: "Tides" },
        },
      },
    });
  });

  test("an older build has its schema as text, and an Actor with no build has none", async () => {
    const replies = [
      { data: { inputSchema: '{"type":"object"}' } },
      refusal(404, "record-not-found"),
    ];
    vendor.answer({
      "GET /v2/actors/a1": { data: actor },
      "GET /v2/actors/a1/builds/default": () => replies.shift(),
    });

    expect(await result("get_actor", { actor: "a1" })).toEqual({
      ...summary,
      inputSchema: { type: "object" },
    });
    expect(await result("get_actor", { actor: "a1" })).toEqual(summary);
  });

  test("a run is started with its caps, and waited for", async () => {
    vendor.answer({
      "POST /v2/actors/ada~tides/runs": started("READY"),
      "GET /v2/actor-runs/r1": {
        data: run("SUCCEEDED", {
          usageTotalUsd: 0.2,
          defaultDatasetId: "d1",
          options: { maxTotalChargeUsd: 0.5 },
        }),
      },
    });

    const order = {
      actor: "ada/tides",
      input: { port: "Hull" },
      maxCostUsd: 0.5,
      maxItems: 9,
      timeoutSeconds: 60,
    };

    expect(await result("run_actor", order)).toEqual(
      shown("SUCCEEDED", {
        costUsd: 0.2,
        maxCostUsd: 0.5,
        dataset: "d1",
        nextStep: naming("apify_get_dataset_items"),
      }),
    );
    expect(vendor.requests[0].json).toEqual({ port: "Hull" });
    expect(vendor.requests[0].query).toEqual({
      maxTotalChargeUsd: "0.5",
      maxItems: "9",
      timeout: "60",
    });
  });

  test("a run always has a cap on its cost, and its id survives a wait that ends or fails", async () => {
    vendor.answer({
      "POST /v2/actors/a1/runs": started("RUNNING"),
      "GET /v2/actor-runs/r1": refusal(403, "insufficient-permissions"),
    });

    const unfinished = shown("RUNNING", { nextStep: naming("apify_get_run ") });

    expect(await result("run_actor", { actor: "a1", waitSeconds: 0 })).toEqual(unfinished);
    expect(await result("run_actor", { actor: "a1" })).toEqual({
      ...unfinished,
      waitError: "Apify answered 403: No",
    });
    expect(vendor.requests[0].query).toEqual({ maxTotalChargeUsd: "5" });
  });

  test("a wait goes on through TIMING-OUT, and ends at TIMED-OUT", async () => {
    const statuses = ["TIMING-OUT", "TIMED-OUT"];
    vendor.answer({ "GET /v2/actor-runs/r1": () => ({ data: run(statuses.shift()) }) });

    expect(await result("get_run", { run: "r1", waitSeconds: 60 })).toEqual(
      shown("TIMED-OUT", { nextStep: naming("apify_get_run_log") }),
    );
  });

  test("a run is aborted, and an id with ../ stays one segment", async () => {
    vendor.answer({ "POST /v2/actor-runs/{id}/abort": { data: run("ABORTED") } });

    expect(await result("abort_run", { run: "../r1", gracefully: true })).toMatchObject(
      shown("ABORTED"),
    );
    expect(vendor.requests[0].url).toBe(`${API}/actor-runs/..%2Fr1/abort?gracefully=true`);
  });

  test("runs are listed for the account, or for one Actor", async () => {
    vendor.answer({
      "GET /v2/actor-runs": list([run("FAILED")], 21),
      "GET /v2/actors/ada~tides/runs": list([]),
    });

    const filter = { status: "FAILED", startedAfter: "2026-01-01T00:00:00Z" };

    expect(await result("list_runs", filter)).toEqual({
      total: 21,
      nextPage: 2,
      runs: [shown("FAILED")],
    });
    expect(await result("list_runs", { actor: "ada/tides" })).toEqual({ total: 0, runs: [] });
    expect(vendor.requests[0].query).toEqual({ ...filter, desc: "true", offset: "0", limit: "20" });
  });

  test("a log is cut to its last lines", async () => {
    vendor.answer({ "GET /v2/actor-runs/r1/log": new Response("one\ntwo\nGrüße\n") });

    expect(await result("get_run_log", { run: "r1", lineCount: 2 })).toEqual({
      totalLines: 3,
      log: "two\nGrüße",
    });
  });

  test("items come bare, with chosen fields, and are paged by a header", async () => {
    const items = [{ port: "Hull", error: { type: "invalid-input" } }];
    vendor.answer({
      "GET /v2/actor-runs/r1/dataset/items": Response.json(items, {
        headers: { "x-apify-pagination-total": "3" },
      }),
    });

    const input = { run: "r1", limit: 1, fields: ["port", "error"], newestFirst: true };

    expect(await result("get_dataset_items", { ...input, page: 2 })).toEqual({
      total: 3,
      nextPage: 3,
      items,
    });
    expect(await result("get_dataset_items", { ...input, page: 3 })).toEqual({ total: 3, items });
    expect(vendor.requests[0].query).toEqual({
      offset: "1",
      limit: "1",
      fields: "port,error",
      desc: "true",
      skipHidden: "true",
    });
  });

  test("a dataset is read by its own id, and with no total a full page has a next one", async () => {
    vendor.answer({ "GET /v2/datasets/d1/items": [{ port: "Hull" }] });

    const input = { dataset: "d1", omit: ["html"] };

    expect((await result("get_dataset_items", { ...input, limit: 1 })).nextPage).toBe(2);
    expect(await result("get_dataset_items", input)).toEqual({ items: [{ port: "Hull" }] });
    expect(vendor.requests[0].query.omit).toBe("html");

    for (const wrong of [{}, { run: "r1", dataset: "d1" }])
      expect((await failure("get_dataset_items", wrong)).message).toContain(
        "either run or dataset",
      );
  });

  test("an error's type says what to do", async () => {
    const cases = [
      [400, "invalid-input", "service_refused", "apify_get_actor"],
      [402, "not-enough-usage-to-run-paid-actor", "balance_empty", "usage limit"],
      [402, "actor-memory-limit-exceeded", "service_refused", "Wait for other runs"],
      [404, "user-or-token-not-found", "credential_rejected", "working credential"],
    ];

    for (const [status, type, code, advice] of cases) {
      vendor.answer({ "POST /v2/actors/a1/runs": refusal(status, type) });

      expect(await failure("run_actor", { actor: "a1" })).toMatchObject({
        code,
        suggestion: naming(advice),
      });
    }
  });

  test("browsing pages the account's Actors, searches the store and lists datasets", async () => {
    vendor.answer({
      "GET /v2/actors": list([actor], 51),
      "GET /v2/store": list([{ ...actor, id: "a2" }]),
      "GET /v2/datasets": list([{ id: "d1", name: "ports", itemCount: 4 }]),
    });
    const scene = await vendor.scene();

    const first = await scene.browse("actor");
    const last = await scene.browse("actor", { cursor: first.nextCursor });

    expect(first.items).toMatchObject([
      { id: "a1", name: "Tide Scraper", metadata: { fullName: "ada/tides" } },
    ]);
    expect(last.nextCursor).toBeFalsy();
    expect(vendor.requests[1].query.offset).toBe("50");
    expect((await scene.browse("actor", { search: "sea" })).items).toMatchObject([{ id: "a2" }]);
    expect(vendor.requests[2].query.search).toBe("sea");
    expect((await scene.browse("dataset")).items).toMatchObject([
      { id: "d1", name: "ports", metadata: { itemCount: 4 } },
    ]);
  });

  test("a pinned run has a health for every status", async () => {
    vendor.answer({ "GET /v2/actors/a1/runs": list([run("READY")]) });
    const scene = await vendor.scene();
    const asset = await scene.pin((await scene.browse("run", { parentId: "a1" })).items[0]);

    const colours = {
      green: ["SUCCEEDED"],
      yellow: ["READY", "RUNNING", "ABORTING", "ABORTED"],
      red: ["FAILED", "TIMING-OUT", "TIMED-OUT"],
    };

    for (const [colour, statuses] of Object.entries(colours)) {
      for (const status of statuses) {
        vendor.answer({ "GET /v2/actor-runs/r1": { data: run(status, { usageTotalUsd: 0.2 }) } });

        expect(await scene.check(asset)).toMatchObject({
          health: { status: colour },
          preview: { status, costUsd: 0.2 },
        });
      }
    }
  });

  test("the widget tries the token", async () => {
    const scene = await vendor.emptyScene();
    const account = await scene.connect();

    vendor.answer({ "GET /v2/users/me": { data: { username: "ada" } } });
    expect((await scene.check(account)).health).toMatchObject({
      status: "green",
      reason: "Connected as ada",
    });
    expect(vendor.requests[0].headers.authorization).toBe(`Bearer ${DUMMY_KEY}`);

    vendor.answer({ "GET /v2/users/me": refusal(401, "invalid-token") });
    expect((await scene.check(account)).health.status).toBe("red");
  });

  testWithData("the tools cope with the least that is promised", async () => {
    vendor.answerLeast();
    const scene = await vendor.scene();

    for (const [name, input, expected] of [
      ["search_actors", { query: "x" }, { actors: [{ name: "text/text" }] }],
      ["list_actors", {}, { actors: [{ name: "text/text" }] }],
      ["get_actor", { actor: "a1" }, { name: "text/text" }],
      ["run_actor", { actor: "a1", waitSeconds: 0 }, { status: "READY" }],
      ["get_run", { run: "r1" }, { status: "READY" }],
      ["abort_run", { run: "r1" }, { status: "READY" }],
      ["list_runs", {}, { runs: [{ status: "READY" }] }],
      ["get_run_log", { run: "r1" }, { totalLines: 0, log: "" }],
      ["get_dataset_items", { run: "r1" }, { items: [{}] }],
    ])
      expect(await scene.result(`apify_${name}`, input)).toMatchObject(expected);
  });

  testWithData("a wrong path or field fails", () => {
    expect(vendor.violations(`GET ${API}/acts/a1`).join()).toContain("no such operation");
    expect(vendor.violations(`GET ${API}/store?query=a`).join()).toContain("query is not");
    expect(
      vendor.violations(`GET ${API}/actor-runs/r1`, { reply: { data: run("TIMED_OUT") } }).join(),
    ).toContain("allowed values");
  });

  testNothingIsLeftOut(vendor);
});
