/** One complaint: capture the posting, fill in the form, and leave the rest to the person. */

import { PatchbayError, shorten } from "patchbay";
import { pageChanged, type Tab, withBrowser } from "patchbay/browser";
import { type Adapter, isOnHost } from "./adapter";
import { fillForm } from "./fill";
import { reviewLinks, reviewMessage } from "./review";
import type { Values } from "./values";

const PASSWORD = "input[type=password]";

export function complain(adapter: Adapter, values: Values): Promise<object> {
  return withBrowser(async (tab) => {
    const pdf = adapter.fileInputSelector ? await capture(tab, values.url) : undefined;

    await openForm(tab, adapter);
    const report = await fillForm(tab, adapter, values, pdf);

    let hasSent = false;
    tab.page.on("request", (request) => {
      hasSent ||=
        isOnHost(request.url(), adapter) &&
        (request.isNavigationRequest() || request.method() !== "GET");
    });

    const review = await tab
      .handOver(reviewMessage(adapter, values, report), { links: reviewLinks(adapter, values) })
      .then(
        () => "done",
        (thrown: unknown) => {
          // The report is still useful without it.
          if (thrown instanceof PatchbayError && ["denied", "expired"].includes(thrown.code))
            return "abandoned";
          throw thrown;
        },
      );

    if (!hasSent) return { ...report, review, submitted: "no" };

    await tab.keepScreenshot();
    const text = await tab.step("read the last page", (page) => page.locator("body").innerText());

    return {
      ...report,
      review,
      submitted: "perhaps: the page sent something, so read lastPage",
      lastPage: shorten(text, 1_500),
    };
  });
}

async function capture(tab: Tab, url: string): Promise<Buffer> {
  await tab.open(url, "open the posting");
  await tab.passChallenge();

  if (await tab.shows(PASSWORD))
    await tab.handOver(
      "This page may want a login. Go on once it shows the posting, which is then captured.",
      { isSignIn: true },
    );

  return tab.step(
    "capture the posting",
    async (page) => {
      await page.waitForLoadState();

      // The header and footer carry the address and the date, which make it evidence.
      return page.pdf({
        printBackground: true,
        displayHeaderFooter: true,
        margin: { top: "1.5cm", bottom: "1.5cm" },
      });
    },
    { timeoutMs: 60_000 },
  );
}

/** The person's details are entered only on the adapter's host, never on a page that it redirects to. */
async function openForm(tab: Tab, adapter: Adapter): Promise<void> {
  const { formUrl, host, waitForSelector: selector } = adapter;

  await tab.open(formUrl, "open the form");
  await tab.passChallenge();

  if (!isOnHost(tab.page.url(), adapter) || (await tab.shows(PASSWORD)))
    await tab.handOver(`Sign in if you must, and go on once this shows the form at ${host}.`, {
      isSignIn: true,
    });

  await tab.step(
    "wait for the form",
    (page) => page.locator(selector).first().waitFor({ state: "attached" }),
    { selector },
  );
  await Bun.sleep(adapter.hydrationDelayMs);

  if (!isOnHost(tab.page.url(), adapter))
    throw pageChanged({ name: "open the form" }, `the page is not on ${host}`);
}
