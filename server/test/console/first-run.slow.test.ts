import { expect, test } from "bun:test";
import { describeWithChromium, useBrowser } from "../support/browser/chromium";
import { expectSound, SIZES } from "../support/browser/console";
import { newDataDir, spawnPatchbay } from "../support/patchbay";
import { scratchFolder } from "../support/scratch";
import { expectDemoToWork, walk } from "./first-run";

const TIDES = `
  import { apiKeyProvider } from "patchbay";

  export default apiKeyProvider({
    id: "tides", name: "Tides", icon: "water.waves", color: "0369A1", baseUrl: "http://127.0.0.1",
    tools: (tool) => [
      tool({ name: "tides_next", description: "The next tide.", readOnly: true, run: () => "High water at noon" }),
    ],
  });`;

describeWithChromium("the first run", () => {
  const browser = useBrowser();

  test("on a desktop, the demo's link leads to a tool's result, with no key", () =>
    expectDemoToWork(browser, SIZES[1]));

  test("without the demo it leads through a form to a result, and a later start names the console", async () => {
    const env = {
      PATCHBAY_DATA_DIR: await newDataDir(),
      PATCHBAY_PROVIDERS: scratchFolder({ "tides.ts": TIDES }),
    };
    await using server = await spawnPatchbay(env);
    await using page = await browser.newPage();

    await walk(page, server, [
      () => page.open("Tides"),
      async () => {
        await page.enter({ "API Key": "tides-key" });
        await page.press("Connect");
      },
      () => page.press("Run"),
    ]);

    await page.sees("High water at noon");
    await expectSound(page);

    await page.close();
    await server.stop();
    await using later = await spawnPatchbay(env);
    expect(later.run.stdout).toEndWith(`Open the console:\n\n  ${later.url}\n\n`);
  });
});
