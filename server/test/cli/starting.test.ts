import { expect, test } from "bun:test";
import { runCommand, startPatchbay } from "../support/patchbay";

test("PATCHBAY_DISABLE takes a provider out of the catalogue, and its tools out of scenes", async () => {
  await using patchbay = await startPatchbay({ env: { PATCHBAY_DISABLE: "polymarket" } });
  const scene = await patchbay.newScene();
  await scene.connect("brave", { api_key: "brave-key" });

  const providers = (await patchbay.get("/api/providers")).items.map(({ id }) => id);
  const tools = (await patchbay.get(`${scene.path}/tools`)).items.map(({ name }) => name).join();

  expect(providers).toContain("brave");
  expect(providers).not.toContain("polymarket");
  expect(tools).toContain("brave_");
  expect(tools).not.toContain("polymarket_");
});

test("an unknown command or option shows the usage", async () => {
  for (const args of [["sevre"], ["serve", "--dmeo"]]) {
    const { code, stderr } = await runCommand(args).ended;

    expect([code, stderr]).toEqual([
      2,
      expect.stringMatching(/^patchbay: Unknown .*(sevre|dmeo).*\n\nUsage/),
    ]);
  }
});
