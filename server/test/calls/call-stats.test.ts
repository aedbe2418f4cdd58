import { expect, test } from "bun:test";
import { sql } from "drizzle-orm";
import { calls } from "../../src/platform/db/schema/calls";
import { firstIdAt } from "../../src/platform/ids";
import { usePatchbay } from "../support/patchbay";
import { makeWorkshop } from "../support/sample-providers/workshop";

const workshop = makeWorkshop();
const patchbay = usePatchbay({ providers: [workshop.provider] });

const statsOf = (scene, query = "") => scene.client.get(`${scene.path}/call-stats?${query}`);
const logOf = async (scene, query) =>
  (await scene.client.get(`${scene.path}/calls?${query}`)).items;

/** Writes a call of the past into the log. With no `ms` it never ran. */
function record(scene, { minutesAgo, ms, ...rest }) {
  const time = Date.now() - minutesAgo * 60_000;

  return patchbay.app.db.insert(calls).values({
    id: firstIdAt("call", time).slice(0, -8) + crypto.randomUUID().slice(0, 8),
    sceneId: scene.id,
    callerKind: "person",
    callerId: "ann",
    personId: "ann",
    provider: "shop",
    tool: "shop_read",
    readOnly: true,
    input: {},
    status: "succeeded",
    createdAt: new Date(time),
    startedAt: ms && new Date(time),
    finishedAt: new Date(time + (ms ?? 0)),
    ...rest,
  });
}

test("calls fall into the buckets of their period, with their failures and percentiles", async () => {
  const scene = await patchbay.newScene();
  for (const ms of [100, 200, 1_200]) await record(scene, { minutesAgo: 5, ms });
  await record(scene, { minutesAgo: 5, status: "denied" });
  await record(scene, { minutesAgo: 90, ms: 2_000, status: "failed" });
  await record(scene, { minutesAgo: 25 * 60, ms: 10 });
  await record(scene, { minutesAgo: 8 * 24 * 60, ms: 10 });

  const day = await statsOf(scene);
  const start = expect.any(String);

  expect(day).toMatchObject({ bucketSeconds: 3_600, partial: false });
  expect(day.total).toEqual({ count: 5, failed: 1, medianMs: 700, p95Ms: 1_880 });
  expect(day.buckets).toEqual([
    ...Array(22).fill({ start, count: 0, failed: 0 }),
    { start, count: 1, failed: 1, medianMs: 2_000, p95Ms: 2_000 },
    { start, count: 4, failed: 0, medianMs: 200, p95Ms: 1_100 },
  ]);
  expect(Date.parse(day.buckets[1].start) - Date.parse(day.buckets[0].start)).toBe(3_600_000);

  for (const [period, count] of Object.entries({ hour: 4, day: 5, week: 6 })) {
    expect((await statsOf(scene, `period=${period}`)).total.count).toBe(count);
    expect(await logOf(scene, `period=${period}`)).toHaveLength(count);
  }
  expect(await logOf(scene, "")).toHaveLength(7);
});

test.each([
  ["status", "failed"],
  ["provider", "other"],
  ["tool", "shop_write"],
  ["accountId", "ast_1"],
  ["callerKind", "chat"],
  ["callerId", "bob"],
])("the log and its figures are both filtered by %s", async (name, value) => {
  const scene = await patchbay.newScene();
  await record(scene, { minutesAgo: 1, ms: 10 });
  await record(scene, { minutesAgo: 1, ms: 70, [name]: value });

  expect(await logOf(scene, `${name}=${value}`)).toMatchObject([{ durationMs: 70 }]);
  expect((await statsOf(scene, `${name}=${value}`)).total).toMatchObject({ count: 1, p95Ms: 70 });
});

test("an agent's figures are of its own calls, whoever it asks about", async () => {
  const { scene } = await workshop.open(patchbay);
  const agent = await scene.agent();
  const { caller } = await scene.call("shop_read");
  await agent.call("shop_read");

  expect((await statsOf(scene)).buckets.at(-1).count).toBe(2);
  expect((await statsOf(agent)).total.count).toBe(1);
  expect((await statsOf(agent, `callerId=${caller.id}`)).total).toEqual({ count: 0, failed: 0 });
  expect(await logOf(agent, `callerId=${caller.id}`)).toEqual([]);
});

test("an unknown period is refused by name", async () => {
  const scene = await patchbay.newScene();
  const { status, body } = await patchbay.send("GET", `${scene.path}/call-stats?period=year`);

  expect([status, body.error.field]).toEqual([400, "period"]);
});

test("only the newest 50,000 calls are counted, and the reply says so", async () => {
  const scene = await patchbay.newScene();
  await record(scene, { minutesAgo: 90, status: "failed" });
  await patchbay.app.db.execute(sql`
    insert into calls (id, scene_id, caller_kind, caller_id, person_id, provider, tool, read_only, input, status, finished_at)
    select ${firstIdAt("call", Date.now()).slice(0, -8)}::text || lpad(n::text, 8, '0'), ${scene.id}::text,
      'person', 'ann', 'ann', 'shop', 'shop_read', true, '{}', 'succeeded', now()
    from generate_series(1, 50000) n`);

  expect(await statsOf(scene)).toMatchObject({
    partial: true,
    total: { count: 50_000, failed: 0 },
  });
}, 60_000);
