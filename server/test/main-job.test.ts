import { describe, expect, test } from "bun:test";
import { startModel } from "./support/model";
import { newDataDir, spawnPatchbay } from "./support/patchbay";
import { describeWithPostgres, usePostgres } from "./support/postgres";
import { startS3 } from "./support/s3";
import { scratchFolder } from "./support/scratch";
import { startService } from "./support/service";
import { never, until } from "./support/wait";

const SHOP_PROVIDER = `
  import { apiKeyProvider } from "patchbay";

  export default apiKeyProvider({
    id: "shop", name: "Shop", baseUrl: "https://shop.example",
    tools: (tool) => [
      tool({ name: "shop_get_stock", description: "Reads.", readOnly: true, run: (_, { http }) => http.get("/stock") }),
      tool({ name: "shop_place_order", description: "Writes.", run: (_, { http }) => http.post("/orders") }),
      tool({ name: "shop_refund", description: "Asks.", requiresApproval: true, run: (_, { http }) => http.post("/refunds") }),
    ],
  });`;

function mainJob(newDatabase) {
  test("two S3 accounts are browsed, a model reads from the right one, and all outlives kill -9", async () => {
    // The same bucket and key in both, so only the account decides the answer.
    await using work = await startS3({ docs: { "2026/q1/total.txt": "Work total: 41" } });
    await using home = await startS3({
      docs: { "2026/index.txt": "", "2026/q1/total.txt": "Home total: 7" },
    });

    using model = startModel(({ tools, results }) => {
      if (results.length > 0) return `It says "${JSON.parse(results[0].content).text}".`;

      const { accountId } = tools.find((tool) => tool.function.name === "s3_get_object").function
        .parameters.properties;
      const [, homeId] = /"Home" \((.+?)\)/.exec(accountId.description);

      return {
        calls: [["s3_get_object", { bucket: "docs", key: "2026/q1/total.txt", accountId: homeId }]],
      };
    });

    const env = await newDatabase();
    await using first = await spawnPatchbay(env);
    const scene = await first.newScene();
    await scene.connect("s3", { ...work.fields, name: "Work" });
    const { accountId } = await scene.connect("s3", { ...home.fields, name: "Home" });

    const buckets = await scene.browse("s3", { type: "bucket" });
    expect(buckets.items.map(({ id }) => id)).toEqual(["docs", "docs"]);
    expect(buckets.accounts.map(({ name }) => name)).toEqual(["Work", "Home"]);

    const open = async (type, parent) =>
      (await scene.browse("s3", { type, accountId, parentId: parent.id })).items[0];
    const quarter = await open("prefix", await open("prefix", buckets.items[1]));
    expect(await open("object", quarter)).toMatchObject({
      id: "docs/2026/q1/total.txt",
      name: "total.txt",
      accountId,
    });

    const chatId = await scene.chat(model);
    const chat = await first.say(chatId, "What is the total in my home account?");
    expect(chat.messages.map(({ role }) => role)).toEqual([
      "user",
      "assistant",
      "tool",
      "assistant",
    ]);
    expect(chat.messages.at(-1).text).toBe('It says "Home total: 7".');

    const before = { assets: await scene.assets(), calls: await scene.calls() };
    expect(before.calls).toMatchObject([
      { tool: "s3_get_object", status: "succeeded", accountId, caller: { kind: "chat" } },
    ]);

    await first.stop("SIGKILL");
    await using second = await spawnPatchbay(env);
    const again = second.scene(scene.id);

    expect({ assets: await again.assets(), calls: await again.calls() }).toEqual(before);
    expect(await second.get(`/api/chats/${chatId}`)).toEqual(chat);

    const next = await second.say(chatId, "And now?");
    expect(next.messages).toHaveLength(8);
    expect(next.messages.at(-1).text).toBe('It says "Home total: 7".');
  });

  test("a run killed in the middle goes on: the read runs again, the write does not, the approval still waits", async () => {
    using shop = startService(never);
    using model = startModel(({ results }) =>
      results.length > 0
        ? "Done."
        : {
            calls: [
              ["shop_get_stock", {}],
              ["shop_place_order", {}],
              ["shop_refund", {}],
            ],
          },
    );

    const env = {
      ...(await newDatabase()),
      PATCHBAY_PROVIDERS: scratchFolder({ "shop.ts": SHOP_PROVIDER }),
      PATCHBAY_SHOP_BASE_URL: shop.url,
    };

    await using first = await spawnPatchbay(env);
    const scene = await first.newScene();
    await scene.connect("shop", { api_key: "shop-key" });
    const chatId = await scene.chat(model);

    await first.post(`/api/chats/${chatId}/messages`, { text: "Go" });
    await until(async () => shop.requests.length === 2 && (await scene.calls()).length === 3);
    await first.stop("SIGKILL");

    shop.handle = ({ path }) => ({ path });
    await using second = await spawnPatchbay(env);
    await second.chatWhen(chatId, "waiting");

    const refund = (await second.scene(scene.id).calls()).find(
      ({ tool }) => tool === "shop_refund",
    );
    await second.post(`/api/calls/${refund.id}/approval`, { decision: "approve" });

    expect((await second.chatWhen(chatId, "idle")).messages.at(-1).text).toBe("Done.");
    expect(shop.requests.map(({ path }) => path).sort()).toEqual([
      "/orders",
      "/refunds",
      "/stock",
      "/stock",
    ]);
    expect(model.requests.at(-1).results.map(({ content }) => content)).toEqual([
      '{"path":"/stock"}',
      expect.stringContaining("Outcome unknown"),
      '{"path":"/refunds"}',
    ]);
  });
}

describe("on the embedded database", () => {
  mainJob(async () => ({ PATCHBAY_DATA_DIR: await newDataDir() }));
});

describeWithPostgres("on PostgreSQL", () => {
  const postgres = usePostgres();

  mainJob(() => postgres.newDatabase());

  test("two servers that start together both serve, and see each other's changes at once", async () => {
    const env = await postgres.newDatabase();
    const servers = await Promise.all([spawnPatchbay(env), spawnPatchbay(env)]);
    await using one = servers[0];
    await using two = servers[1];

    const scene = await one.newScene();
    expect((await two.scene(scene.id).tools()).items).toEqual([]);

    await scene.connect("brave", { api_key: "brave-key" });
    expect((await two.scene(scene.id).tools()).items).toHaveLength(3);
  });
});
