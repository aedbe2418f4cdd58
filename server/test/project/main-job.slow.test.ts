import { describe, expect, test } from "bun:test";
import { startModel } from "../support/model";
import { newDataDir, spawnPatchbay } from "../support/patchbay";
import { scratchFolder } from "../support/scratch";
import { describeWithPostgres, usePostgres } from "../support/servers/postgres";
import { startService } from "../support/service";
import { never, until } from "../support/wait";
import { expectMainJob } from "./main-job";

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

function testKilledRun(newDatabase) {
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
  testKilledRun(async () => ({ PATCHBAY_DATA_DIR: await newDataDir() }));
});

describeWithPostgres("on PostgreSQL", () => {
  const postgres = usePostgres();

  test("two S3 accounts are browsed, a model reads from the right one, and all outlives kill -9", async () => {
    const env = await postgres.newDatabase();

    await expectMainJob(() => spawnPatchbay(env));
  });

  testKilledRun(() => postgres.newDatabase());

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
