import { beforeEach, expect, test } from "bun:test";
import { Batcher } from "../../src/platform/db/batcher";
import { usePatchbay } from "../support/patchbay";
import { makeWorkshop } from "../support/sample-providers/workshop";
import { until } from "../support/wait";

const workshop = makeWorkshop();
const patchbay = usePatchbay({ providers: [workshop.provider] });
beforeEach(() => void workshop.reset());

test("an item never joins a batch that has begun, and a failure costs only its own batch", async () => {
  const batches = [];
  const first = Promise.withResolvers();

  const batcher = new Batcher(async (items) => {
    if (batches.push(items) === 1) await first.promise;

    return items.map((item) => item * 2);
  });

  const early = Promise.allSettled([batcher.add(1), batcher.add(2)]);
  await until(() => batches.length === 1);
  const late = Promise.all([batcher.add(3), batcher.add(4)]);
  first.reject(new Error("Away"));

  expect((await early).map(({ reason }) => reason.message)).toEqual(["Away", "Away"]);
  expect(await late).toEqual([6, 8]);
  expect(batches).toEqual([
    [1, 2],
    [3, 4],
  ]);
});

test("reads that end together each have their own row by the time they are answered", async () => {
  workshop.work.read = ({ n }) => {
    if (n === 0) throw new Error("It broke");

    return `"read" \\ ${n} \u{1F30A}`;
  };

  const scenes = [(await workshop.open(patchbay)).scene, (await workshop.open(patchbay)).scene];
  const agents = await Promise.all(scenes.map((scene) => scene.agent()));

  await Promise.all(
    Array.from({ length: 30 }, async (_, n) => {
      const call = await agents[n % 2].call("shop_read", { n, odd: "a\u0000b\ud800" });

      expect(call).toMatchObject({
        sceneId: scenes[n % 2].id,
        status: n === 0 ? "failed" : "succeeded",
      });
      expect(await patchbay.get(`/api/calls/${call.id}`)).toEqual(call);
    }),
  );

  expect(await scenes[0].calls()).toHaveLength(15);
});

test("a read whose scene is deleted under it fails alone", async () => {
  const release = Promise.withResolvers();
  workshop.work.read = () => release.promise;

  const [kept, doomed] = [
    (await workshop.open(patchbay)).scene,
    (await workshop.open(patchbay)).scene,
  ];
  const replies = [kept, doomed].map(({ path }) =>
    patchbay.send("POST", `${path}/tools/shop_read`, {}),
  );

  await until(() => workshop.ran.length === 2);
  await patchbay.query(`delete from scenes where id = '${doomed.id}'`);
  release.resolve("Done");

  expect((await Promise.all(replies)).map(({ status }) => status)).toEqual([200, 404]);
});

test.each([
  ["REST", (scene) => `${scene.path}/tools/shop_write`, {}],
  [
    "MCP",
    () => "/mcp",
    { jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "shop_write" } },
  ],
])(
  "a %s request whose body is held back does not outlive its token",
  async (_door, pathOf, body) => {
    const { scene } = await workshop.open(patchbay);
    const { id, token } = await patchbay.post(`${scene.path}/tokens`, { name: "Agent" });

    async function* heldBack() {
      yield " ";
      await until(async () => (await patchbay.get(`${scene.path}/tokens`)).items[0].lastUsedAt);
      await patchbay.ok("DELETE", `${scene.path}/tokens/${id}`);
      await Bun.sleep(600);
      yield JSON.stringify(body);
    }

    const { status } = await fetch(patchbay.url + pathOf(scene), {
      method: "POST",
      headers: { authorization: `Bearer ${token}`, "content-type": "application/json" },
      body: heldBack(),
    });

    expect([status, workshop.ran]).toEqual([401, []]);
  },
);
