import { PatchbayError, quote } from "patchbay";
import type { Tab } from "patchbay/browser";
import type { Frame, FrameLocator, Locator, Page } from "playwright-core";
import type { Field, Step } from "./broker";
import { linksOfCards, pickListing } from "./listings";
import { fill, fillSelector, fillUrl, type Values } from "./variables";

export interface Run {
  tab: Tab;
  values: Values;
  /** Called before anything that may send the request. */
  maySend(): Promise<void>;
  keep(jpeg: Buffer, name?: string): Promise<void>;
}

/** An element revealed by a click takes a moment to appear. */
const APPEAR_MS = 2_000;

/** Only `page_changed` is retried or skipped. A refusal or a browser crash ends the run. */
export async function runStep(step: Step, run: Run, attempt = 1): Promise<void> {
  try {
    await perform(step, run);
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError) || thrown.code !== "page_changed") throw thrown;

    if (step.retry && attempt < step.retry.attempts) {
      await Bun.sleep(step.retry.backoff_seconds * 1000);

      return runStep(step, run, attempt + 1);
    }

    if (step.optional || step.on_failure === "skip") return;
    if (step.on_failure === "abort") throw thrown;

    await run.maySend();
    await run.tab.handOver(`The step "${step.label ?? step.id}" failed. Do it on the page.`);
  }
}

async function perform(step: Step, { tab, values, maySend, keep }: Run): Promise<unknown> {
  const root = step.frame ? tab.page.frameLocator(fillSelector(step.frame, values)) : tab.page;
  const all = (selector: string): Locator => root.locator(fillSelector(selector, values));
  const shown = (selector: string): Locator => all(selector).filter({ visible: true }).first();
  const act = <T>(selector: string | undefined, work: () => Promise<T>): Promise<T> =>
    tab.step(step.id, work, { selector, timeoutMs: step.timeout_ms });
  const message = step.message && forConsole(fill(step.message, values));

  switch (step.type) {
    case "navigate":
      return tab.open(fillUrl(step.url, values), step.id);

    case "open_in_browser":
      await maySend();

      return tab.ask.task(message ?? "Finish this in your own browser.", {
        links: [{ label: "Open", url: fillUrl(step.url, values) }],
      });

    case "search":
      await tab.open(fillUrl(step.search_url_template, values), step.id);
      await tab.passChallenge();
      await act(step.result_selector, () => shown(step.result_selector).waitFor());

      values["state.found_listing_url"] = await pickListing(
        tab.ask,
        await act(step.result_selector, () => all(step.result_selector).evaluateAll(linksOfCards)),
      );

      return;

    case "form_fill":
      for (const field of Object.values(step.fields))
        await act(field.selector, () =>
          enter(
            field.force || field.use_js ? all(field.selector).first() : shown(field.selector),
            field,
            fill(field.value, values),
          ),
        );

      return;

    case "click":
      if (!step.force) await act(step.selector, () => shown(step.selector).waitFor());
      await maySend();

      return act(step.selector, () =>
        (step.force ? all(step.selector).first() : shown(step.selector)).click({
          force: step.force,
        }),
      );

    case "wait_for":
      return act(step.selector, async () => {
        if (step.selector) await shown(step.selector).waitFor();
        if (step.js_condition)
          await (await documentOf(root)).waitForFunction(
            `(found => typeof found === "function" ? found() : found)(${step.js_condition})`,
          );
      });

    case "assert":
      return act(step.selector, async () => {
        const hasText = step.text_contains && fill(step.text_contains, values);

        if (step.url_matches) await tab.page.waitForURL(new RegExp(step.url_matches));

        const shownParts = all(step.selector ?? "body").filter({ visible: true });

        await shownParts
          .filter({ hasText })
          .first()
          .waitFor()
          .catch(async (thrown: unknown) => {
            const [found] = hasText ? await shownParts.allInnerTexts() : [];
            if (found === undefined) throw thrown;

            throw new Error(`it should have ${quote(hasText ?? "")}, and reads ${quote(found)}`);
          });
      });

    case "prompt_user_if_present":
    case "prompt_user":
      if (
        "selector" in step &&
        !(await tab.shows(all(step.selector), step.timeout_ms ?? APPEAR_MS))
      )
        return;
      await maySend();

      return tab.handOver(forConsole(fill(step.message, values)));

    case "collect_input":
      values[`state.${step.store_as}`] = await tab.ask.text(fill(step.message, values));

      return;

    case "sms_verification_prompt": {
      const code = await tab.ask.code(message ?? "Enter the code that the broker sent you.");

      return act(step.code_selector, () => shown(step.code_selector).fill(code));
    }

    case "capture":
      await act(undefined, () => tab.page.waitForLoadState("domcontentloaded"));

      return keep(await tab.screenshot(), step.save_as && fill(step.save_as, values));
  }
}

/** Brokers' prompts say "press Enter", as for a terminal. Here that key would go to the page. */
function forConsole(message: string): string {
  return message.replace(/\b(p)ress Enter\b/gi, "$1ress “I have done it”");
}

async function documentOf(root: Page | FrameLocator): Promise<Page | Frame> {
  if (!("owner" in root)) return root;

  const frame = await (await root.owner().elementHandle())?.contentFrame();
  if (!frame) throw new Error("its frame is not an iframe");

  return frame;
}

async function enter(target: Locator, field: Field, value: string): Promise<unknown> {
  const { force } = field;

  if (field.is_select || (await target.evaluate((element) => element.tagName === "SELECT")))
    return target.selectOption(value, { force });

  if (field.use_js)
    return target.evaluate((element, text) => {
      // React watches the element's own setter, and would miss the change.
      Reflect.set(Object.getPrototypeOf(element), "value", text, element);
      for (const type of ["input", "change"])
        element.dispatchEvent(new Event(type, { bubbles: true }));
    }, value);

  await target.fill(field.use_type ? "" : value, { force });
  if (field.use_type) await target.pressSequentially(value);
}
