import { afterAll, describe, expect, test } from "bun:test";
import { z } from "patchbay";
import { startPatchbay, usePatchbay } from "../support/patchbay";
import { assetType, testProvider } from "../support/providers";
import { startGarden } from "../support/sample-providers/garden";

const garden = startGarden();
afterAll(garden.stop);

const mapResult = (raw) => ({ id: raw.key, name: raw.title.toUpperCase() });

const odd = testProvider("odd", {
  assetTypes: [
    assetType("raw", { browse: { mapResult } }),
    assetType("mapped", { browse: { mapResult } }),
    assetType("shelf"),
    assetType("thing", {
      parent: "shelf",
      fields: [{ key: "link", label: "Link", type: "url" }],
      configFields: [{ id: "pin", label: "PIN", type: { kind: "secret" } }],
      display: {
        list: { title: "{{name", subtitle: "{{missing}} · {{also.missing}}" },
        card: { title: 7, subtitle: "{{pin}}{{constructor}}", body: "{{tags}} {{{{" },
      },
      actions: [
        { id: "link", label: "Link", url: "{{link}}" },
        { id: "search", label: "Search", url: "https://odd.example/{{external_id}}?q={{name}}" },
        {
          id: "tag",
          label: "Tag",
          confirm: "Tag {{name}}?",
          tool: "odd_tag",
          input: { tags: "{{tags}}", note: "For {{name}}", loud: true },
        },
      ],
    }),
  ],
  browse: async ({ type }) => ({
    items:
      type === "mapped"
        ? [mapResult({ key: "m", title: "done" })]
        : [{ key: "a", title: "one" }, { key: "b" }, { key: 3, title: "three" }],
  }),
  tools: (tool) => [
    tool({
      name: "odd_tag",
      description: "Tags.",
      input: z.object({
        shelf: z.string().meta({ assetType: "odd_shelf" }),
        thing: z.string().meta({ assetType: "odd_thing" }),
        tags: z.array(z.string()),
        note: z.string(),
        loud: z.boolean(),
        extra: z.string().optional(),
      }),
      run: (input) => input,
    }),
  ],
});

const patchbay = usePatchbay({ providers: [garden.provider, odd] });

async function connected(server = patchbay) {
  const scene = await server.newScene();
  const account = await scene.connect("garden", { api_key: "garden-key-1" });
  const pinPlant = async (index, rest) =>
    scene.pin("garden", "plant", {
      ...(await scene.browse("garden", { type: "plant", accountId: account.id })).items[index],
      ...rest,
    });

  return { scene, account, pinPlant };
}

async function withOdd() {
  const scene = await patchbay.newScene();
  await scene.connect("odd", { api_key: "odd-key" });

  return scene;
}

describe("browsing", () => {
  test("maps the service's objects, fills in their display, groups them by parent, and says which are pinned", async () => {
    const { scene, account, pinPlant } = await connected();
    const pinned = await pinPlant(1);
    const { items, groups } = await scene.browse("garden", { type: "plant" });

    expect(items.map(({ display, assetId }) => [display.title, display.subtitle, assetId])).toEqual(
      [
        ["Basil", "Grown by Ann", undefined],
        ["Sage", "Grown by Ann", pinned.id],
        ["Mint", "Grown by Bob", undefined],
      ],
    );
    expect(groups).toEqual([
      { parentId: "b1", accountId: account.accountId, name: "Bed b1", count: 2 },
      { parentId: "b2", accountId: account.accountId, name: "Bed b2", count: 1 },
    ]);
  });

  test("leaves out only the item that cannot be mapped, and does not map an item twice", async () => {
    const scene = await withOdd();

    expect(await scene.browse("odd", { type: "raw" })).toMatchObject({
      items: [
        { id: "a", name: "ONE" },
        { id: "3", name: "THREE" },
      ],
      error: expect.stringContaining("1 of 3 items could not be shown"),
    });
    expect((await scene.browse("odd", { type: "mapped" })).items).toMatchObject([
      { id: "m", name: "DONE" },
    ]);
  });
});

describe("display", () => {
  test("broken templates fall back to the name and description, and show no secret and no unsafe link", async () => {
    const scene = await withOdd();
    const { id } = await scene.pin("odd", "thing", {
      id: "a/b c",
      name: "R&D",
      description: "Plain",
      metadata: { link: "javascript:alert(1)" },
    });
    const { body } = await scene.crud("odd", {
      action: "edit",
      type: "thing",
      assetId: id,
      fields: { pin: "1234" },
    });

    expect(body.display).toEqual({
      title: "R&D",
      subtitle: "Plain",
      card: { title: "R&D", subtitle: "Plain" },
      fields: [],
    });
    expect(body.actions).toEqual([
      { id: "search", label: "Search", url: "https://odd.example/a/b%20c?q=R%26D" },
      { id: "tag", label: "Tag", confirm: "Tag R&D?" },
    ]);
    expect(await scene.assets()).toHaveLength(2);
  });
});

describe("actions", () => {
  const run = (client, asset, actionId, body) =>
    client.send("POST", `/api/assets/${asset.id}/actions/${actionId}`, body);

  test("get the asset, its parent and their own arguments, which a client cannot replace", async () => {
    const scene = await withOdd();
    const thing = await scene.pin("odd", "thing", {
      id: "t1",
      name: "Lamp",
      parentId: "s1",
      metadata: { tags: ["a", "b"] },
    });

    const { body } = await run(patchbay, thing, "tag", {
      input: { thing: "other", loud: false, extra: "mine" },
    });

    expect(JSON.parse(body.result.content[0].text)).toEqual({
      shelf: "s1",
      thing: "t1",
      tags: ["a", "b"],
      note: "For Lamp",
      loud: true,
      extra: "mine",
    });
    expect(await scene.calls()).toMatchObject([
      { id: body.id, assets: [{ id: thing.id, type: "odd/thing", name: "Lamp" }] },
    ]);
  });

  test("do not run with a value missing, or when they are links", async () => {
    const scene = await withOdd();
    const thing = await scene.pin("odd", "thing", { id: "t1", name: "Lamp", parentId: "s1" });

    expect((await run(patchbay, thing, "tag")).body.error.message).toBe(
      '"Tag" cannot make its argument "tags" for "Lamp".',
    );
    expect((await run(patchbay, thing, "search")).body.error.suggestion).toContain("is a link");
    expect(await scene.calls()).toEqual([]);
  });

  test("meet an agent's policy like any call", async () => {
    const { scene, pinPlant } = await connected();
    await scene.setPolicy({ tool: "garden_set_moisture", decision: "ask" });

    expect(await run((await scene.agent()).client, await pinPlant(0), "drain")).toMatchObject({
      status: 202,
      body: { status: "awaiting_approval" },
    });
  });
});

describe("forms", () => {
  test("config fields begin at their defaults, are checked, and outlive pinning again", async () => {
    const { scene, pinPlant } = await connected();
    const { id, fields } = await pinPlant(0, { metadata: { dryBelow: "forged", notes: "forged" } });
    const edit = async (fields) =>
      (await scene.crud("garden", { action: "edit", type: "plant", assetId: id, fields })).body;

    expect(fields).toEqual({ dryBelow: 30 });
    expect((await edit({ dryBelow: 101 })).error.fieldErrors).toEqual({
      dryBelow: "Dry below must be at most 100.",
    });

    await edit({ dryBelow: 65 });
    expect((await pinPlant(0)).fields).toEqual({ grower: { name: "Ann" }, dryBelow: 65 });
    expect((await patchbay.get(`/api/assets/${id}`)).health.reason).toBe("Thirsty");
  });

  test("an asset field takes a pinned asset of its type, and the new asset joins that one's account", async () => {
    const { scene, account, pinPlant } = await connected();
    await scene.connect("garden", { api_key: "garden-key-2" });
    const [basil, foreign] = [await pinPlant(0), await (await connected()).pinPlant(0)];
    const create = async (plant) =>
      (
        await scene.crud("garden", {
          action: "create",
          type: "reminder",
          fields: { name: "Water", plant },
        })
      ).body;

    for (const plant of [basil.id, "p1", "Basil"])
      expect(await create(plant)).toMatchObject({
        fields: { plant: "p1" },
        accountId: account.accountId,
      });

    for (const plant of ["p2", foreign.id, account.id]) {
      expect((await create(plant)).error.fieldErrors).toEqual({
        plant: "Plant must be one that is pinned in this scene.",
      });
    }
  });

  test("a wrong asset field is reported together with the other wrong fields", async () => {
    const { scene } = await connected();
    const { body } = await scene.crud("garden", {
      action: "create",
      type: "reminder",
      fields: { name: "Two\nlines", plant: "nope" },
    });

    expect(Object.keys(body.error.fieldErrors)).toEqual(["name", "plant"]);
  });

  test("an edit form of its own takes only its own fields, and keeps the others", async () => {
    const { scene, pinPlant } = await connected();
    const { body: reminder } = await scene.crud("garden", {
      action: "create",
      type: "reminder",
      fields: { name: "Water", plant: (await pinPlant(0)).id },
    });
    const edit = async (fields) =>
      (
        await scene.crud("garden", {
          action: "edit",
          type: "reminder",
          assetId: reminder.id,
          fields,
        })
      ).body;

    expect((await edit({ name: "Other" })).error.field).toBe("name");
    expect((await edit({ loud: true })).fields).toEqual({ name: "Water", plant: "p1", loud: true });

    const repinned = await scene.pin("garden", "reminder", {
      id: reminder.id,
      name: "Forged",
      metadata: { plant: "p3" },
    });
    expect(repinned).toMatchObject({ id: reminder.id, name: "Water", fields: { plant: "p1" } });
  });
});

test("ten pins of one item at once give one asset", async () => {
  const { scene, pinPlant } = await connected();

  expect(
    new Set((await Promise.all(Array.from({ length: 10 }, () => pinPlant(0)))).map(({ id }) => id))
      .size,
  ).toBe(1);
  expect(await scene.assets()).toHaveLength(2);
});

test("removing an account says, before and after, what goes with it in every scene", async () => {
  const { scene, account, pinPlant } = await connected();
  const workspace = patchbay.scene(
    (await patchbay.post("/api/scenes", { name: "Balcony", parentId: scene.id })).id,
  );
  await Promise.all([
    pinPlant(0),
    pinPlant(1),
    workspace.pin("garden", "bed", { id: "b1", name: "Bed" }),
  ]);
  await (await workspace.agent()).call("garden_pull_plant", { plant: "p3" });

  const removal = await patchbay.get(`/api/assets/${account.id}/removal`);

  expect(removal.consequences).toEqual([
    '"Test" loses 2 Plants. Nothing is deleted at Garden.',
    '"Balcony" loses 1 Bed. Nothing is deleted at Garden.',
    "1 call that waits for approval will not run.",
  ]);
  expect(
    (await scene.crud("garden", { action: "delete", assetId: account.id })).body.removal,
  ).toEqual(removal);
  expect([await workspace.assets(), garden.plants.length]).toEqual([[], 3]);
});

test("a provider that was removed harms only its own assets, which can still be read and unpinned", async () => {
  const before = await startPatchbay({ providers: [garden.provider, odd] });
  const { scene, account, pinPlant } = await connected(before);
  const plant = await pinPlant(0);
  await before.get(`/api/assets/${plant.id}`);
  await scene.connect("odd", { api_key: "odd-key" });
  await before.stop();

  await using after = await startPatchbay({
    providers: [odd],
    env: { PATCHBAY_DATA_DIR: before.dataDir },
  });
  const again = after.scene(scene.id);

  expect((await again.assets()).map(({ available }) => available)).toEqual([false, false, true]);
  expect(await after.get(`/api/assets/${plant.id}?refresh=true`)).toMatchObject({
    display: { title: "Basil" },
    actions: [],
    health: { status: "unknown", reason: 'This server no longer has the type "garden/plant".' },
    preview: { moisture: 60 },
    freshness: { stale: true },
  });
  expect(await again.tools()).toMatchObject({ items: [{ name: "odd_tag" }], failures: [] });
  expect((await after.send("POST", `/api/assets/${plant.id}/actions/drain`)).status).toBe(404);

  await after.ok("DELETE", `${scene.path}/assets/${plant.id}`);
  expect(
    (await again.crud("garden", { action: "delete", assetId: account.accountId })).status,
  ).toBe(200);
  expect(await again.assets()).toHaveLength(1);
});
