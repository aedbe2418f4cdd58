import { afterAll, expect, test } from "bun:test";
import { describeWithChromium, useBrowser } from "../support/browser/chromium";
import { expectSound, openConsole, SIZES } from "../support/browser/console";
import { usePatchbay } from "../support/patchbay";
import { ended, SEND, SIZE, startKiosk, USER } from "../support/sample-providers/kiosk";
import { until } from "../support/wait";

describeWithChromium("the console's live page", () => {
  const kiosk = startKiosk();
  const browser = useBrowser();
  const patchbay = usePatchbay({ providers: [kiosk.provider] });
  afterAll(kiosk.stop);

  test.each(SIZES)(
    "on a $size, a person signs in with clicks and keys, and later sees what failed",
    async (size) => {
      kiosk.work = async (tab) => {
        await kiosk.greet(tab);
        await tab.step("find the basket", (page) => page.locator("#basket").click(), {
          timeoutMs: 100,
        });
      };

      const scene = await kiosk.open(patchbay);
      const call = await scene.call("kiosk_read");
      await using page = await openConsole(browser, patchbay, scene, `/calls/${call.id}`, size);
      const picture = page.getByRole("img", { name: "The live page" });

      await until(async () => (await picture.getAttribute("width")) < 1280);
      await expectSound(page);

      async function click({ x, y }) {
        const scale = (await picture.boundingBox()).width / (await picture.getAttribute("width"));
        await picture.click({ position: { x: x * scale, y: y * scale } });
      }

      await click(USER);
      await page.keyboard.type("cyx");
      await page.keyboard.press("Backspace");
      await click(SIZE);
      await page.getByLabel("Options in the page's list").selectOption("Large");
      await click(SEND);
      await page.sees("The page says: Sign in?");
      await page.press("OK");

      expect((await ended(patchbay, call)).error.code).toBe("page_changed");
      expect(kiosk.posted.at(-1)).toEqual({ user: "cy", size: "Large" });

      const screenshot = page.getByRole("img", { name: "Screenshot of the page" });
      await until(() => screenshot.evaluate(({ naturalWidth }) => naturalWidth === 1280));
      expect(page.problems).toEqual([]);
    },
  );
});
