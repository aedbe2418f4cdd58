/** What a server does only when it is busy: it keeps a token's row, counts in blocks, and logs reads behind. */
import { beforeEach, expect, test } from "bun:test";
import { readConfig } from "../../src/platform/config";
import { newId } from "../../src/platform/ids";
import { RateLimits } from "../../src/platform/limits/rate-limits";
import { TokenLookup } from "../../src/platform/token-lookup";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { makeWorkshop } from "../support/sample-providers/workshop";
import { until } from "../support/wait";

const shop = makeWorkshop();
const patchbay = usePatchbay({ providers: [shop.provider] });
beforeEach(() => void shop.reset());

const times = (count, work) => Promise.all(Array.from({ length: count }, (_, n) => work(n)));

test("a token that is not busy is read every time, and a busy one again once its moment has passed", async () => {
  let version = 0;
  const lookup = new TokenLookup(async (hashes) => hashes.map((hash) => ({ hash, version })));

  for (version = 1; version <= 3; version++)
    expect((await lookup.find("quiet")).version).toBe(version);

  await until(async () => {
    const [{ version: read }] = await times(4, () => lookup.find("busy"));
    version++;

    return (await lookup.find("busy")).version === read;
  });
  await until(async () => (await lookup.find("busy")).version === version);
});

test("a row that was being read during a change is not kept", async () => {
  let version = 1;
  const lookup = new TokenLookup(async ([hash]) => {
    const row = { hash, version };

    if (version++ === 1) lookup.forget();

    return [row];
  });

  await times(4, () => lookup.find("busy"));

  expect((await lookup.find("busy")).version).toBe(2);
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

/** Ends reads like `model` as fast as it can, until the log has taken one without making it wait. */
async function rush(server, model) {
  const row = () => ({
    ...model,
    id: newId("call"),
    callerKind: "person",
    callerId: model.caller.id,
    personId: model.caller.id,
    error: null,
    createdAt: new Date(),
    finishedAt: new Date(),
  });

  return until(() =>
    Array.from({ length: 50 }, row).find((each) => server.app.readLog.storeSoon(each)),
  );
}

test("a read that was answered ahead of its row can be fetched at once, and outlasts a stop", async () => {
  const first = await startPatchbay({ providers: [shop.provider] });
  const { scene } = await shop.open(first);
  const model = await scene.call("shop_read");

  const fetched = await rush(first, model);
  expect(await first.get(`/api/calls/${fetched.id}`)).toMatchObject({ result: model.result });

  const last = await rush(first, model);
  await first.stop();

  await using second = await startPatchbay({ env: { PATCHBAY_DATA_DIR: first.dataDir } });
  expect(await second.query(`select status from calls where id = '${last.id}'`)).toEqual([
    { status: "succeeded" },
  ]);
});
