/** Bun closes a connection that is idle for 10 s, and a tool may be silent for minutes. */
import { expect, spyOn, test } from "bun:test";
import { connectMcp, ERAS, textIn } from "../support/mcp/client";
import { startPatchbay } from "../support/patchbay";
import { makeWorkshop, modelCalling } from "../support/sample-providers/workshop";

/** Bun looks for idle connections every 4 s, so one that may idle for 1 s is closed by then. */
const SILENCE_MS = 5_000;

async function startWithShortIdleTimeout(options) {
  const { serve } = Bun;
  using _spy = spyOn(Bun, "serve").mockImplementation((given) =>
    serve({ ...given, idleTimeout: 1 }),
  );

  return await startPatchbay(options);
}

test("a silent tool's result reaches a direct call, a chat's stream and MCP clients of both eras", async () => {
  const shop = makeWorkshop();
  shop.work.read = () => Bun.sleep(SILENCE_MS).then(() => "Eureka");
  using model = modelCalling("shop_read");
  await using server = await startWithShortIdleTimeout({ providers: [shop.provider] });

  const { scene, path } = await shop.open(server, model);
  const agent = await scene.agent();
  await server.post(`${path}/messages`, { text: "Think" });

  const [events, call, ...overMcp] = await Promise.all([
    server.events(`${path}/events`, ({ status }) => status === "idle"),
    scene.call("shop_read"),
    ...ERAS.map(async (era) => {
      await using mcp = await connectMcp(era, agent);

      return textIn(await mcp.call("shop_read"));
    }),
  ]);

  expect([events.at(-2).message.text, textIn(call.result)]).toEqual(["Eureka", "Eureka"]);
  expect(overMcp).toEqual(["Eureka", "Eureka"]);
  // A client that was cut off may have sent its request again.
  expect(shop.ran).toHaveLength(4);
});
