/** What every hook gets as its second argument. */

import type { Page } from "playwright-core";
import type { AnswerHelpers, RawSource } from "./engine-types";
import { toMarkdown } from "./markdown";
import { buildSources } from "./sources";

/** Records the page's text before the prompt. It is stored on `window`, so a navigation resets it. */
type Marked = typeof window & { patchbayBefore?: WeakMap<Element, string | null> };

const POLL_MS = 150;

/** A stream that pauses for longer than this needs a `busySelector`. */
const QUIET_MS = 2_000;
const QUIET_AFTER_BUSY_MS = 300;

export function markWhatIsThere(page: Page): Promise<void> {
  return page.evaluate(() => {
    const marked: Marked = window;

    marked.patchbayBefore = new WeakMap(
      Array.from(document.querySelectorAll("body *"), (each) => [each, each.textContent]),
    );
  });
}

/** `stepEnd` gives the signal of the step that is running, so that no wait outlives it. */
export function helpersFor(page: Page, stepEnd: () => AbortSignal): AnswerHelpers {
  async function linksIn(selector: string): Promise<RawSource[]> {
    return page.locator(selector).last().evaluate(readLinks);
  }

  return {
    buildSources,
    linksIn,

    async waitForAnswer(selector, { busySelector } = {}) {
      const ended = stepEnd();
      let [seen, since, wasBusy] = ["", Date.now(), false];

      while (!ended.aborted) {
        // The page may be navigating to the conversation's own URL.
        const text = await page
          .locator(selector)
          .evaluateAll(newestText)
          .catch((thrown: unknown) => {
            if (String(thrown).includes("context was destroyed")) return "";
            throw thrown;
          });
        const isBusy = busySelector ? await page.locator(busySelector).last().isVisible() : false;

        if (text !== seen || isBusy) [seen, since] = [text, Date.now()];
        wasBusy ||= isBusy;
        if (seen && Date.now() - since >= (wasBusy ? QUIET_AFTER_BUSY_MS : QUIET_MS)) return;

        await Bun.sleep(POLL_MS);
      }
    },

    markdownOf: async (selector) =>
      toMarkdown(await page.locator(selector).last().evaluate(readableHtml)),

    async linksInPanel(buttonSelector, panelSelector) {
      const button = page.locator(buttonSelector).last();
      if (!(await button.isVisible())) return [];

      await button.click();
      await page.locator(panelSelector).last().locator("a").first().waitFor();

      const links = await linksIn(panelSelector);
      await page.keyboard.press("Escape");

      return links;
    },
  };
}

// The functions below run inside the page.

function newestText(answers: Element[]): string {
  const { patchbayBefore }: Marked = window;
  const last = answers.at(-1);

  return last && patchbayBefore?.get(last) !== last.textContent
    ? (last.textContent ?? "").trim()
    : "";
}

function readableHtml(answer: Element): string {
  const copy = document.createElement("template");
  copy.innerHTML = answer.innerHTML;

  for (const each of copy.content.querySelectorAll(
    "button, script, style, svg, img, [hidden], [aria-hidden=true]",
  ))
    each.remove();
  for (const link of copy.content.querySelectorAll("a[href]")) {
    const url = URL.parse(link.getAttribute("href") ?? "", document.baseURI);

    if (url?.protocol.startsWith("http")) link.setAttribute("href", url.href);
    else link.removeAttribute("href");
  }

  return copy.innerHTML;
}

function readLinks(holder: Element): RawSource[] {
  return [...holder.querySelectorAll("a")]
    .filter(({ host }) => host !== location.host)
    .map((link) => {
      // biome-ignore lint/performance/useDomNodeTextContent: only the layout tells a title from the lines below it.
      const [title = "", ...rest] = link.innerText.trim().split(/\s*\n\s*/);

      // A citation's own text is often only its number.
      return {
        rawHref: link.href,
        title: link.title || (/\p{L}/u.test(title) ? title : ""),
        citedText: rest.join(" "),
      };
    });
}
