import { describe, expect, test } from "bun:test";
import { browseAccounts, getAccountAssets } from "patchbay";
import { usePatchbay } from "../support/patchbay";
import { assetType, testProvider } from "../support/providers";
import { never } from "../support/wait";

const SHELVES = { a: ["Café", "Maps", "Music"], b: ["Films"], c: [] };

/** Takes the first account that it finds, and knows nothing of the others. */
const library = testProvider("library", {
  assetTypes: [
    assetType("shelf"),
    assetType("book", {
      parent: "shelf",
      hasSearch: true,
      configFields: [{ id: "pin", label: "PIN", type: { kind: "secret" } }],
    }),
    assetType("rule", { scope: "org" }),
  ],
  async browse(params) {
    const [account] = await getAccountAssets(params.sceneId, "library");
    if (params.type === "account" || !account) return browseAccounts(params.sceneId, "library");

    const key = account.fields.api_key;
    if (key === "hangs") return never();
    if (key === "throws") throw new Error("The library is closed");
    if (key === "nonsense") return { items: [{ name: "No id" }] };
    if (params.type === "book") return { items: [{ id: 1, name: null, metadata: params }] };

    const start = Number(params.cursor ?? 0);

    return {
      items: SHELVES[key]
        .slice(start, start + 2)
        .map((name) => ({ id: name, name, accountId: "library:forged" })),
      nextCursor: SHELVES[key].length > start + 2 ? String(start + 2) : undefined,
      message: "No shelves yet.",
    };
  },
});

const patchbay = usePatchbay({ providers: [library], env: { PATCHBAY_BROWSE_TIMEOUT_MS: "300" } });

async function connected(...keys) {
  const scene = await patchbay.newScene();
  const accounts = [];
  for (const [index, key] of keys.entries())
    accounts.push(await scene.connect("library", { api_key: key, name: `No. ${index + 1}` }));

  return [scene, ...accounts];
}

const namesOf = ({ items }) => items.map(({ name }) => name);

describe("browsing", () => {
  test("with no account, it asks for one", async () => {
    const [scene] = await connected();

    expect(await scene.browse("library", { type: "shelf" })).toEqual({
      items: [],
      accounts: [],
      needsConnection: true,
      message: "Connect an account to begin.",
    });
  });

  test("accounts are merged, each item is stamped, and a cursor goes on only where there is more", async () => {
    const [scene, a, b] = await connected("a", "b");

    const first = await scene.browse("library", { type: "shelf" });
    expect(first.items.map(({ name, accountId }) => [name, accountId])).toEqual([
      ["Café", a.accountId],
      ["Maps", a.accountId],
      ["Films", b.accountId],
    ]);
    expect(first.message).toBeUndefined();

    const second = await scene.browse("library", { type: "shelf", cursor: first.nextCursor });
    expect([namesOf(second), second.nextCursor]).toEqual([["Music"], undefined]);

    expect(namesOf(await scene.browse("library", { type: "account" }))).toEqual(["No. 1", "No. 2"]);
  });

  test("accountId narrows the items and not the filter's choices", async () => {
    const [scene, , c] = await connected("a", "c");

    expect(await scene.browse("library", { type: "shelf", accountId: c.accountId })).toMatchObject({
      items: [],
      accounts: [{ name: "No. 1" }, { name: "No. 2" }],
      message: "No shelves yet.",
    });
  });

  test("a type with hasSearch is handed the search, the parent and the extras; another is filtered for it", async () => {
    const [scene, { accountId }] = await connected("a");

    expect(
      (await scene.browse("library", { type: "book", parentId: "Maps", search: "x", floor: "2" }))
        .items,
    ).toEqual([
      {
        id: "1",
        name: "1",
        type: "library/book",
        accountId,
        parentId: "Maps",
        display: { title: "1", card: { title: "1" }, fields: [] },
        metadata: {
          sceneId: scene.id,
          type: "book",
          accountId,
          parentId: "Maps",
          search: "x",
          extra: { floor: "2" },
        },
      },
    ]);
    expect(namesOf(await scene.browse("library", { type: "shelf", search: "CAFE" }))).toEqual([
      "Café",
    ]);
  });

  test("a pinned parent chooses its account", async () => {
    const [scene, , b] = await connected("a", "b");
    const shelf = await scene.pin("library", "shelf", {
      id: "Films",
      name: "Films",
      accountId: b.accountId,
    });

    expect(
      (await scene.browse("library", { type: "book", parentId: shelf.id })).items,
    ).toMatchObject([{ accountId: b.accountId, metadata: { parentId: "Films" } }]);
  });

  test("an account that hangs, throws or talks nonsense costs only its own items", async () => {
    const [scene] = await connected("hangs", "throws", "nonsense", "b");
    const page = await scene.browse("library", { type: "shelf" });

    expect(namesOf(page)).toEqual(["Films"]);
    expect(page.error.split("\n")).toEqual([
      "No. 1: Browsing Library took more than 0.3 s (PATCHBAY_BROWSE_TIMEOUT_MS).",
      "No. 2: Library failed: The library is closed",
      expect.stringContaining(
        "No. 3: 1 of 1 items could not be shown: its browse result is wrong at items[0].id",
      ),
    ]);
  });

  test("an unknown type and a made-up cursor are named", async () => {
    const [scene] = await connected("a");

    await expect(scene.browse("library", { type: "dvd" })).rejects.toThrow(
      /404.*Its types are: account, shelf, book, rule/,
    );
    await expect(scene.browse("library", { type: "shelf", cursor: "2" })).rejects.toThrow(
      /400.*"field":"cursor"/,
    );
  });
});

describe("pinning", () => {
  test("a browsed item becomes one asset, however often it is pinned", async () => {
    const [scene, { accountId }] = await connected("b");
    const [item] = (await scene.browse("library", { type: "shelf" })).items;

    const first = await scene.pin("library", "shelf", item);
    const second = await scene.pin("library", "shelf", {
      ...item,
      name: "Cinema",
      metadata: { floor: 2 },
    });

    expect(second).toMatchObject({
      id: first.id,
      type: "library/shelf",
      externalId: "Films",
      name: "Cinema",
      accountId,
      fields: { floor: 2 },
    });
  });

  test("an asset shows in its own scene alone, unless its scope is org", async () => {
    const [org] = await connected("a");
    const [one, two] = [await patchbay.newScene(org.id), await patchbay.newScene(org.id)];

    const hidden = await org.pin("library", "shelf", { id: "s0", name: "Of the root" });
    await one.pin("library", "shelf", { id: "s1", name: "Of one" });
    const shared = await one.pin("library", "rule", { id: "r", name: "Of all" });

    expect(namesOf({ items: await two.assets() })).toEqual(["No. 1", "Of all"]);

    expect((await patchbay.get(`${two.path}/assets?provider=library&type=rule`)).items).toEqual([
      shared,
    ]);

    const { client } = await two.agent();
    expect((await client.send("GET", `/api/assets/${shared.id}`)).status).toBe(200);
    expect((await client.send("GET", `/api/assets/${hidden.id}`)).status).toBe(404);
  });

  test("an item cannot make an account or set a secret", async () => {
    const [scene] = await connected("a");

    await expect(
      scene.pin("library", "account", { id: "x", name: "x", metadata: { api_key: "k" } }),
    ).rejects.toThrow("connected, not pinned");
    await expect(
      scene.pin("library", "book", { id: "x", name: "x", metadata: { pin: "1" } }),
    ).rejects.toThrow("PIN is a secret");
  });
});
