/** Frame times while the console scrolls short and long lists. */
import { chromium } from "playwright-core";
import { openConsole, SIZES } from "../support/browser/console";
import { startPatchbay } from "../support/patchbay";
import { depot, fillDepot } from "../support/sample-providers/depot";
import { compare } from "./figures";

const COUNTS = [50, 5_000];
const FRAMES = 240;
const PIXELS_A_FRAME = 40;
const SLOW_MS = 33;

/** Runs in the page. All is loaded first. It turns round at either end, so both lists move as far. */
async function timeFrames(element, { last, frames, pixels }): Promise<number[]> {
  const nextFrame = (): Promise<number> => new Promise(requestAnimationFrame);

  while (!element.textContent.includes(last)) {
    element.scrollTop = element.scrollHeight;
    await nextFrame();
  }

  element.scrollTop = element.scrollHeight / 2;
  await nextFrame();

  const times: number[] = [];

  for (let step = pixels, before = await nextFrame(); times.length < frames; ) {
    const from = element.scrollTop;
    element.scrollTop += step;
    if (element.scrollTop === from) step = -step;

    const now = await nextFrame();
    times.push(now - before);
    before = now;
  }

  return times;
}

async function measure(scroller, count: number): Promise<Record<string, number>> {
  const options = { last: `Crate ${count}`, frames: FRAMES, pixels: PIXELS_A_FRAME };
  const times: number[] = (await scroller.evaluate(timeFrames, options)).sort((a, b) => a - b);
  const at = (share: number): number => Number(times[Math.floor(FRAMES * share)].toFixed(1));

  // Two frames at 60 Hz take 33.3 ms, so one that was missed counts.
  const slow = times.filter((time) => time > SLOW_MS).length;

  return {
    median: at(0.5),
    p95: at(0.95),
    slowPercent: Math.round((100 * slow) / FRAMES),
  };
}

function launchChromium() {
  const executablePath = ["chromium", "chromium-browser", "google-chrome"]
    .map((name) => Bun.which(name))
    .find(Boolean);
  if (!executablePath) throw new Error("This benchmark needs Chromium on the PATH.");

  return chromium.launch({
    executablePath,
    args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
}

export default async function* scroll() {
  await using server = await startPatchbay({ providers: [depot] });
  await using browser = await launchChromium();

  const lists = { cards: [], picker: [] };
  const pages = {
    newPage: ({ width, height }) => browser.newPage({ viewport: { width, height } }),
  };

  for (const count of COUNTS) {
    const scene = await fillDepot(server, count);
    const page = await openConsole(pages, server, scene, "/assets", SIZES[0]);
    lists.cards.push(await measure(page.locator("main"), count));

    await page.goto(`${server.url}/connect/depot`);
    await page.getByRole("button", { name: "Browse and pin" }).click();
    lists.picker.push(await measure(page.locator(".long-list"), count));
    await page.close();
  }

  for (const [name, [short, long]] of Object.entries(lists)) {
    const slow = `${long.slowPercent}% and ${short.slowPercent}% over ${SLOW_MS} ms`;

    yield {
      measure: `A frame of the ${name}, ${COUNTS[1]} items to ${COUNTS[0]}`,
      figure: `median ${compare(long.median, short.median)}; 95th percentile ${compare(long.p95, short.p95)}; ${slow}`,
      reach: "none is set",
    };
  }
}
