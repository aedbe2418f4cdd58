import { describe, expect, test } from "bun:test";
import { DUMMY_KEY } from "patchbay/test";
import { testWithData } from "../../../test/support/needs";
import { openApi } from "../../../test/support/vendors/formats";
import { testNothingIsLeftOut, useVendor } from "../../../test/support/vendors/vendor";

const API = "https://api.replicate.com/v1";
const MOVED = "https://gateway.example/v1";
const [LATEST, OLDER] = ["a1".repeat(32), "b2".repeat(32)];
const MODEL = "GET /v1/models/{owner}/{name}";

/** The description shows `cursor` in its examples of `next`, and does not list it. */
function amend({ paths }) {
  for (const path of ["/models", "/predictions"])
    paths[path].get.parameters.push({ name: "cursor", in: "query" });
}

const schemas = {
  Input: {
    type: "object",
    title: "Input",
    required: ["title"],
    properties: {
      title: { type: "string", title: "Title", "x-order": 0 },
      size: {
        allOf: [{ $ref: "#/components/schemas/size" }],
        default: "s",
        description: "How big",
      },
    },
  },
  size: { type: "string", title: "size", enum: ["s", "l"], description: "An enumeration." },
  Output: { type: "array", title: "Output", items: { type: "string", format: "uri" } },
};

const painter = {
  owner: "ada",
  name: "painter",
  description: "Paints",
  run_count: 7,
  is_official: false,
  cover_image_url: null,
  default_example: { input: { title: "A pier" }, logs: "…" },
  latest_version: { id: LATEST, openapi_schema: { components: { schemas } } },
};

const summary = { id: "ada/painter", description: "Paints", runs: 7, isOfficial: false };
const job = (status, more) => ({ id: "p1", model: "ada/painter", status, ...more });
const created = (body, status = 201) => Response.json(body, { status });

// Every test runs behind another base URL, while the replies name Replicate's own host.
describe("Replicate", () => {
  const vendor = useVendor({
    providerId: "replicate",
    env: { PATCHBAY_REPLICATE_BASE_URL: MOVED },
    described: [openApi("replicate/openapi.json", { amend, server: MOVED })],
  });

  const result = async (name, input) => (await vendor.scene()).result(`replicate_${name}`, input);
  const failure = async (name, input) =>
    (await (await vendor.scene()).call(`replicate_${name}`, input)).error;

  const order = { model: "ada/painter", input: { title: "A pier" } };

  test("a search gives short summaries", async () => {
    vendor.answer({
      "GET /v1/search": { models: [{ model: painter, metadata: { tags: ["art"] } }] },
    });

    expect(await result("search_models", { query: "paint" })).toEqual({
      models: [{ ...summary, tags: ["art"] }],
    });
    expect(vendor.requests[0].query).toEqual({ query: "paint", limit: "10" });
  });

  test("a model's input schema stands by itself, with its choices in place", async () => {
    vendor.answer({ [MODEL]: painter });

    expect(await result("get_model", { model: "ada/painter" })).toEqual({
      ...summary,
      version: LATEST,
      inputSchema: {
        type: "object",
        required: ["title"],
        properties: {
          title: { type: "string" },
          size: { type: "string", enum: ["s", "l"], default: "s", description: "How big" },
        },
      },
      outputSchema: { type: "array", items: { type: "string", format: "uri" } },
      exampleInput: { title: "A pier" },
    });
    expect(vendor.requests[0].path).toBe("/v1/models/ada/painter");
  });

  test("an older version has its own schema, even one that refers to itself", async () => {
    const Input = { type: "object", properties: { inner: { $ref: "#/components/schemas/Input" } } };
    vendor.answer({
      [MODEL]: painter,
      [`${MODEL}/versions/${OLDER}`]: {
        id: OLDER,
        openapi_schema: { components: { schemas: { Input } } },
      },
    });

    expect(await result("get_model", { model: "ada/painter", version: OLDER })).toMatchObject({
      version: OLDER,
      inputSchema: { properties: { inner: { type: "object" } } },
    });
  });

  test("a community model is run by its latest version, and waited for", async () => {
    const output = ["https://files.example/1.png", "https://files.example/2.png"];
    vendor.answer({
      [MODEL]: painter,
      "POST /v1/predictions": created(job("starting"), 202),
      "GET /v1/predictions/p1": job("succeeded", {
        output,
        logs: "100%",
        metrics: { total_time: 2 },
      }),
    });

    expect(await result("run_model", { ...order, timeoutSeconds: 90 })).toEqual(
      job("succeeded", { output, seconds: 2 }),
    );
    expect(vendor.requests[1].json).toEqual({
      version: `ada/painter:${LATEST}`,
      input: order.input,
    });
    expect(vendor.requests[1].headers["cancel-after"]).toBe("90s");
  });

  test("an official model is run by its name, and its tokens become text", async () => {
    vendor.answer({
      [MODEL]: { ...painter, is_official: true },
      "POST /v1/models/ada/painter/predictions": created(
        job("succeeded", { output: ["A", " pi", "er"] }),
      ),
    });

    expect(await result("run_model", order)).toEqual(job("succeeded", { output: "A pier" }));
    expect(vendor.requests[1].json).toEqual({ input: order.input });
  });

  test("a chosen version is run as it is, and the id survives a wait that ends or fails", async () => {
    vendor.answer({
      [`${MODEL}/versions/${OLDER}`]: { id: OLDER },
      "POST /v1/predictions": created(job("starting")),
      "GET /v1/predictions/p1": Response.json({ detail: "Not now" }, { status: 403 }),
    });

    const unfinished = job("starting", {
      nextStep: expect.stringContaining("replicate_get_prediction"),
    });

    expect(await result("run_model", { ...order, version: OLDER, waitSeconds: 0 })).toEqual(
      unfinished,
    );
    expect(await result("run_model", { ...order, version: OLDER })).toEqual({
      ...unfinished,
      waitError: "Replicate answered 403: Not now",
    });
    expect(vendor.requests[1].json.version).toBe(`ada/painter:${OLDER}`);
  });

  test("another model's version is not run", async () => {
    vendor.answer({ [`${MODEL}/versions/${OLDER}`]: Response.json({}, { status: 404 }) });

    expect((await failure("run_model", { ...order, version: OLDER })).code).toBe(
      "service_not_found",
    );
    expect(vendor.requests).toHaveLength(1);
  });

  test("a model with no version, a wrong input and an empty balance each say what to do", async () => {
    vendor.answer({ [MODEL]: { ...painter, latest_version: null } });
    expect((await failure("run_model", order)).message).toContain("has no version");

    vendor.answer({
      [MODEL]: painter,
      "POST /v1/predictions": created({ detail: "title is required" }, 422),
    });
    expect(await failure("run_model", order)).toMatchObject({
      message: "Replicate answered 422: title is required",
      suggestion: expect.stringContaining("replicate_get_model"),
    });

    vendor.answer({ "POST /v1/predictions": created({ detail: "No credit" }, 402) });
    expect((await failure("run_model", order)).code).toBe("balance_empty");
  });

  test("a wait survives a 429, and ends at `aborted` with the end of the log", async () => {
    const logs = Array.from({ length: 40 }, (_, line) => `line ${line}`);
    const replies = [
      job("starting"),
      Response.json({}, { status: 429, headers: { "retry-after": "0" } }),
      job("aborted", { error: "Too late", logs: logs.join("\n"), input: order.input }),
    ];
    vendor.answer({ "GET /v1/predictions/p1": () => replies.shift() });

    expect(await result("get_prediction", { prediction: "p1", waitSeconds: 60 })).toEqual(
      job("aborted", { error: "Too late", logTail: logs.slice(25).join("\n"), input: order.input }),
    );
  });

  test("an output that has been removed is said to be", async () => {
    vendor.answer({
      "GET /v1/predictions/p1": job("succeeded", { data_removed: true, output: null, input: {} }),
    });

    expect(await result("get_prediction", { prediction: "p1" })).toEqual(
      job("succeeded", { dataRemoved: true, nextStep: expect.stringContaining("removed") }),
    );
  });

  test("a prediction is cancelled, and an id with ../ stays one segment", async () => {
    vendor.answer({ "POST /v1/predictions/{id}/cancel": job("canceled") });

    expect(await result("cancel_prediction", { prediction: "../p1" })).toEqual(job("canceled"));
    expect(vendor.requests[0].path).toBe("/v1/predictions/..%2Fp1/cancel");
  });

  test("paging follows the query of `next`, at the operator's address", async () => {
    const after = "2026-01-01T00:00:00Z";
    const next = `${API}/predictions?cursor=cD0%2B%3D&created_after=${after}`;
    vendor.answer({
      "GET /v1/predictions": ({ query }) => ({
        next: query.cursor ? null : next,
        results: [job("succeeded", { output: "long" })],
      }),
    });

    const { nextCursor } = await result("list_predictions", { createdAfter: after });

    expect(await result("list_predictions", { cursor: nextCursor })).toEqual({
      predictions: [job("succeeded")],
    });
    expect(vendor.requests[0].query).toEqual({ created_after: after });
    expect(vendor.requests[1].url).toStartWith(`${MOVED}/predictions?`);
    expect(vendor.requests[1].query).toEqual({ cursor: "cD0+=", created_after: after });
    expect(vendor.requests[1].headers.authorization).toBe(`Bearer ${DUMMY_KEY}`);
  });

  test("a URL for a cursor, and a model that is not owner/name, are refused without a request", async () => {
    const errors = [
      await failure("list_predictions", { cursor: "https://elsewhere.example/?cursor=1" }),
      await failure("get_model", { model: "ada/../account" }),
      await failure("run_model", { ...order, model: `ada/painter:${LATEST}` }),
    ];

    expect(errors.map(({ field }) => field)).toEqual(["cursor", "model", "model"]);
    expect(vendor.requests).toEqual([]);
  });

  test("models are browsed by page or by search, and a pinned one links to its page", async () => {
    vendor.answer({
      "GET /v1/models": ({ query }) => ({
        results: [painter],
        next: query.cursor ? null : `${API}/models?cursor=2`,
      }),
      "GET /v1/search": { models: [{ model: { ...painter, name: "sketcher" }, metadata: {} }] },
    });
    const scene = await vendor.scene();

    const first = await scene.browse("model");
    await scene.browse("model", { cursor: first.nextCursor });
    const found = await scene.browse("model", { search: "draw" });

    expect(vendor.requests.map(({ query }) => query)).toEqual([
      {},
      { cursor: "2" },
      { query: "draw", limit: "50" },
    ]);
    expect(found.items).toMatchObject([{ id: "ada/sketcher", description: "Paints" }]);
    expect((await scene.pin(first.items[0])).actions).toMatchObject([
      { url: "https://replicate.com/ada/painter" },
    ]);
  });

  test("a pinned prediction has a health for every status, and for a removed output", async () => {
    vendor.answer({ "GET /v1/predictions": { results: [job("starting")] } });
    const scene = await vendor.scene();
    const asset = await scene.pin((await scene.browse("prediction")).items[0]);

    const cases = [
      [job("starting"), "yellow", "Starting"],
      [job("processing"), "yellow", "Running"],
      [job("succeeded"), "green", "Succeeded"],
      [
        job("succeeded", { data_removed: true }),
        "yellow",
        "Succeeded, but its output has been removed",
      ],
      [job("failed", { data_removed: true, error: "No memory" }), "red", "Failed"],
      [job("canceled"), "yellow", "Cancelled"],
      [job("aborted"), "red", "Ended before it could start"],
    ];

    for (const [reply, status, reason] of cases) {
      vendor.answer({ "GET /v1/predictions/p1": reply });
      const { health, preview } = await scene.check(asset);

      expect(health).toMatchObject({ status, reason });
      expect(preview).toEqual({ status: reply.status, error: reply.error });
    }
  });

  test("the account's check names its user", async () => {
    vendor.answer({ "GET /v1/account": { type: "user", username: "ada" } });
    const scene = await vendor.emptyScene();

    expect((await scene.check(await scene.connect())).health).toMatchObject({
      status: "green",
      reason: "Connected as ada",
    });
  });

  testWithData("the tools cope with the least that is promised", async () => {
    vendor.answerLeast();

    expect(await result("search_models", { query: "x" })).toEqual({ models: [] });
    expect(await result("get_model", { model: "a/b" })).toEqual({ id: "a/b" });
    expect(await result("list_predictions")).toEqual({ predictions: [] });

    for (const [name, input] of [
      ["run_model", { ...order, version: LATEST, waitSeconds: 0 }],
      ["get_prediction", { prediction: "p1" }],
      ["cancel_prediction", { prediction: "p1" }],
    ])
      expect(await result(name, input)).toMatchObject({ id: "text", status: "starting" });
  });

  testWithData("a wrong path or field fails", () => {
    expect(vendor.violations(`GET ${MOVED}/prediction/p1`).join()).toContain("no such operation");
    expect(vendor.violations(`POST ${MOVED}/predictions`, { json: order }).join()).toContain(
      "body/model is not",
    );
  });

  testNothingIsLeftOut(vendor);
});
