import { expect, test } from "bun:test";
import { describeWithChromium, useBrowser } from "../support/browser/chromium";
import { expectSound, OWNER, SIZES } from "../support/browser/console";
import { newDataDir, spawnPatchbay } from "../support/patchbay";
import { scratchFolder } from "../support/scratch";

const MOST_STEPS = 5;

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

  const lastLine = (server) => server.run.stdout.trim().split("\n").at(-1).trim();

  /** A step is a link that is followed, or a form that is filled in and sent. */
  async function walk(page, server, rest) {
    const steps = [
      () => page.goto(lastLine(server)),
      async () => {
        await page.enter({ "Your name": OWNER.name, Email: OWNER.email, Password: OWNER.password });
        await expectSound(page);
        await page.press("Continue");
        await page.getByRole("region", { name: "First steps" }).waitFor();
        await expectSound(page);
      },
      ...rest,
    ];

    expect(steps.length).toBeLessThanOrEqual(MOST_STEPS);
    for (const step of steps) await step();

    expect(page.refusals).toEqual([]);
  }

  test.each(SIZES)(
    "on a $size, the demo's link leads to a tool's result, with no key",
    async (size) => {
      await using server = await spawnPatchbay({ PATCHBAY_DATA_DIR: await newDataDir() }, [
        "--demo",
      ]);
      await using page = await browser.newPage(size);

      await walk(page, server, [() => page.open("Try “List notes”"), () => page.press("Run")]);

      await page.sees("Launch plan");
      await expectSound(page);
    },
  );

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
