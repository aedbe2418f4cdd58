import { expect } from "bun:test";
import { expectSound, OWNER } from "../support/browser/console";
import { newDataDir, spawnPatchbay } from "../support/patchbay";

const MOST_STEPS = 5;

const lastLine = (server) => server.run.stdout.trim().split("\n").at(-1).trim();

/** A step is a link that is followed, or a form that is filled in and sent. */
export async function walk(page, server, rest) {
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

export async function expectDemoToWork(browser, size) {
  await using server = await spawnPatchbay({ PATCHBAY_DATA_DIR: await newDataDir() }, ["--demo"]);
  await using page = await browser.newPage(size);

  await walk(page, server, [() => page.open("Try “List notes”"), () => page.press("Run")]);

  await page.sees("Launch plan");
  await expectSound(page);
}
