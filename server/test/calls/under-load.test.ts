/** A busy server batches lookups, counts requests in blocks and writes reads behind. None of it may show. */
import { beforeEach, expect, test } from "bun:test";
import { assetRef, saveAsset, z } from "patchbay";
import { CallStore } from "../../src/calls/log/call-store";
import { insertCalls, toRow } from "../../src/calls/log/rows";
import { readConfig } from "../../src/platform/config";
import { calls } from "../../src/platform/db/schema/calls";
import { newId } from "../../src/platform/ids";
import { RateLimits } from "../../src/platform/limits/rate-limits";
import { sendMcp } from "../platform/cluster";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { assetType, testProvider } from "../support/providers";
import { makeWorkshop } from "../support/sample-providers/workshop";
import { until } from "../support/wait";

const shop = makeWorkshop();
const yard = testProvider("yard", {
  assetTypes: [assetType("boat")],
  tools: (tool) => [
    tool({
      name: "yard_look",
      description: "Looks.",
      readOnly: true,
      input: z.object({}),
      run: () => "Seen",
    }),
    tool({
      name: "yard_build",
      description: "Builds a boat, and pins it.",
      input: z.object({ id: z.string() }),
      run: ({ id }) => saveAsset({ type: "boat", id, name: `Boat ${id}` }),
    }),
    tool({
      name: "yard_launch",
      description: "Gives the id that it got.",
      readOnly: true,
      input: z.object({ boat: assetRef("yard_boat") }),
      run: ({ boat }) => boat,
    }),
  ],
});

const patchbay = usePatchbay({ providers: [shop.provider, yard] });
beforeEach(() => void shop.reset());

const times = (count, work) => Promise.all(Array.from({ length: count }, (_, n) => work(n)));

test.each([
  ["REST", async (agent, name, input) => (await agent.call(name, input)).result],
  [
    "MCP",
    async (agent, name, input) =>
      (await sendMcp(agent, "tools/call", { name, arguments: input })).body.result,
  ],
])("over %s, a busy agent can name the asset that its last call saved", async (_, call) => {
  const scene = await patchbay.newScene();
  await scene.connect("yard", { api_key: "yard-secret-key" });
  const agent = await scene.agent();

  for (const id of ["b1", "b2", "b3", "b4", "b5"]) {
    await times(8, () => call(agent, "yard_look", {}));
    await call(agent, "yard_build", { id });

    expect((await call(agent, "yard_launch", { boat: `Boat ${id}` })).content).toEqual([
      { type: "text", text: id },
    ]);
  }
});

test("a busy token is refused with its very next request after another server revokes it", async () => {
  const { scene } = await shop.open(patchbay);
  const { id, token } = await patchbay.post(`${scene.path}/tokens`, { name: "Agent" });
  const list = async () => (await patchbay.as(token).send("GET", "/api/scenes")).status;

  expect(new Set(await times(30, list))).toEqual(new Set([200]));
  await patchbay.query(`update scene_tokens set revoked_at = now() where id = '${id}'`);

  expect(await list()).toBe(401);
});

test("a busy token meets a new policy, and its revocation, with its very next request", async () => {
  const { scene } = await shop.open(patchbay);
  const { id, token } = await patchbay.post(`${scene.path}/tokens`, { name: "Agent" });
  const call = () => patchbay.as(token).send("POST", `${scene.path}/tools/shop_read`, {});

  await times(30, call);
  await patchbay.ok("PUT", `${scene.path}/policy`, { tool: "shop_read", decision: "deny" });
  expect((await call()).body.status).toBe("denied");

  await times(30, () => patchbay.as(token).get("/api/scenes"));
  await patchbay.ok("DELETE", `${scene.path}/tokens/${id}`);
  expect((await call()).status).toBe(401);
});

test("counted in blocks, a caller gets exactly the limit", async () => {
  const limits = new RateLimits(readConfig({ PATCHBAY_RATE_LIMIT: "1234" }).limits);
  const take = (key) =>
    limits.take("caller", key).then(
      () => "taken",
      ({ code }) => code,
    );

  const outcomes = Object.groupBy(await times(1_500, () => take("ann")), (outcome) => outcome);

  expect([outcomes.taken.length, outcomes.rate_limited.length]).toEqual([1_234, 266]);
  expect(await take("bob")).toBe("taken");
});

const callLike = ({ sceneId, caller, provider, tool }) => ({
  id: newId("call"),
  sceneId,
  provider,
  tool,
  callerKind: "person",
  callerId: caller.id,
  personId: caller.id,
  readOnly: true,
  status: "running",
  input: {},
});

test("every column of a call is stored as it was given", async () => {
  const { scene } = await shop.open(patchbay);
  const samples = {
    string: 'it\'s "text" \\ \u{1F30A}',
    boolean: true,
    date: new Date(1_700_000_000_123),
  };
  const row = toRow(callLike(await scene.call("shop_read")));

  for (const [key, value] of Object.entries(row))
    if (value === null && key !== "chatId")
      row[key] = samples[calls[key].dataType] ?? { odd: "a\u0000\ud800" };

  const gone = { ...row, id: newId("call"), sceneId: "scn_gone" };
  const sameKey = { ...row, id: newId("call") };

  expect(await insertCalls(patchbay.app.db, [row, gone, sameKey])).toEqual([true, false, false]);
  expect(await patchbay.app.db.select().from(calls)).toContainEqual(row);
});

/** Ends reads like `model` as fast as it can, until one is finished before its row has been inserted. */
async function finishAheadOfRow(server, model) {
  const inserted = new Set();
  const store = new CallStore(server.app, async ({ id }) => void inserted.add(id));

  async function finishOne() {
    const call = await store.create(callLike(model));
    const row = await store.finish(call, { status: "succeeded", result: model.result });

    return !inserted.has(call.id) && row;
  }

  return until(async () => (await times(200, finishOne)).findLast(Boolean));
}

test("a read that was answered ahead of its row can be fetched at once, and survives a stop", async () => {
  const first = await startPatchbay({ providers: [shop.provider] });
  const { scene } = await shop.open(first);
  const model = await scene.call("shop_read");

  const fetched = await finishAheadOfRow(first, model);
  expect(await first.get(`/api/calls/${fetched.id}`)).toMatchObject({ result: model.result });

  const last = await finishAheadOfRow(first, model);
  await first.stop();

  await using second = await startPatchbay({ env: { PATCHBAY_DATA_DIR: first.dataDir } });
  expect(await second.query(`select status from calls where id = '${last.id}'`)).toEqual([
    { status: "succeeded" },
  ]);
});

test("a slow read whose first insert failed is still logged with its result", async () => {
  const { scene } = await shop.open(patchbay);
  const store = new CallStore(patchbay.app, async () => {});
  const model = await scene.call("shop_read");
  const call = await store.create(callLike(model));

  await patchbay.query("alter table calls add constraint refuse check (false) not valid");
  const failed = await store.update(call.id, { hasScreenshot: true }).catch(({ cause }) => cause);
  await patchbay.query("alter table calls drop constraint refuse");
  await store.finish(call, { status: "succeeded", result: model.result });

  expect(failed.message).toContain("refuse");
  expect(await patchbay.get(`/api/calls/${call.id}`)).toMatchObject({
    status: "succeeded",
    result: model.result,
  });
});

test("finishing a call twice, as after a lost reply, is no error", async () => {
  const { scene } = await shop.open(patchbay);
  const store = new CallStore(patchbay.app, async () => {});
  const { result, ...model } = await scene.call("shop_read");
  const call = await store.create(callLike(model));

  await store.finish(call, { status: "succeeded", result });

  expect(await store.finish(call, { status: "succeeded", result })).toMatchObject({
    status: "succeeded",
    result,
  });
});
