/** One engine's page, from loading it to reading each answer. */

import { PatchbayError } from "patchbay";
import { pageChanged, type StepOptions, type Tab } from "patchbay/browser";
import type { Locator } from "playwright-core";
import { z } from "zod";
import type { Answer } from "./brands";
import type { Engine } from "./engine";
import type { AnswerHelpers } from "./engine-types";
import { helpersFor, markWhatIsThere } from "./helpers";
import { Source, toSourceViews } from "./sources";

type Reply = Pick<Answer, "markdown" | "sources">;

type PlainHook =
  "preNavigationHook" | "postNavigationHook" | "betweenPromptsHook" | "beforeRetryHook";

/** Generous, because hooks often sleep while a slow site loads. */
const HOOK_MS = 60_000;
const POLL_MS = 100;

export class Conversation {
  private readonly helpers: AnswerHelpers;
  private stepEnd = new AbortController();
  private hasSent = false;

  constructor(
    private readonly tab: Tab,
    private readonly engine: Engine,
  ) {
    this.helpers = helpersFor(tab.page, () => this.stepEnd.signal);
  }

  async open(): Promise<void> {
    const { tab, engine } = this;

    await this.hook("preNavigationHook");
    await tab.open(engine.url);
    await this.hook("postNavigationHook");
    await this.getIn();

    if (this.hasSent) return;

    await Bun.sleep(engine.warmupDelayMs);
    if (engine.requiresWarmup)
      await this.onEditor("warm up the editor", (editor) =>
        editor.click().then(() => editor.clear()),
      );
  }

  /**
   * Retries only when the page behaved unexpectedly: not after a refusal, a declined question or a
   * browser crash.
   */
  async ask(prompt: string): Promise<Reply> {
    if (this.hasSent) await this.reset("betweenPromptsHook");

    for (let attempt = 1; ; attempt++) {
      try {
        await this.send(prompt);

        return await this.read();
      } catch (thrown) {
        const mayPass = thrown instanceof PatchbayError && thrown.code === "page_changed";
        if (!mayPass || attempt >= this.engine.attempts) throw thrown;
      }

      await this.reset("beforeRetryHook");
    }
  }

  /**
   * Without a `betweenPromptsHook`, reloads the page, so that one prompt does not influence the
   * next answer.
   */
  private async reset(name: PlainHook): Promise<void> {
    if (!this.engine[name]) return this.open();

    await this.hook(name);
    await this.getIn();
  }

  private async getIn(): Promise<void> {
    const { tab, engine } = this;
    const { editorSelector, loginSelector, displayName } = engine;

    await tab.passChallenge();
    await tab.shows(tab.page.locator(editorSelector).or(tab.page.locator(loginSelector)), HOOK_MS);
    if (!(await tab.shows(loginSelector))) return;

    await tab.handOver(`Sign in to ${displayName} on this page.`, {
      isSignIn: true,
      until: async () => (await tab.shows(editorSelector)) && !(await tab.shows(loginSelector)),
    });
  }

  private async send(prompt: string): Promise<void> {
    const { page } = this.tab;
    const { sendSelector, editorSelector, checkSubmitSuccess } = this.engine;
    const before = page.url();

    await this.onEditor("write the prompt", async (editor) => {
      await editor.fill(prompt);
      await markWhatIsThere(page);
    });

    this.hasSent = true;
    await (sendSelector
      ? this.step("send the prompt", () => page.locator(sendSelector).last().click(), {
          selector: sendSelector,
        })
      : this.onEditor("send the prompt", (editor) => editor.press("Enter")));

    const verdict =
      checkSubmitSuccess &&
      (await this.step("checkSubmitSuccess", async () => checkSubmitSuccess(page, before)));
    if (verdict === false)
      throw pageChanged({ name: "checkSubmitSuccess" }, "it says that the prompt was not sent");
    if (verdict) return;

    // A site that has taken a prompt empties its editor, or goes to another page.
    await this.step(
      "see that the prompt was sent",
      async (ended) => {
        while (!ended.aborted && page.url() === before && (await this.editorHasText()))
          await Bun.sleep(POLL_MS);
      },
      { selector: editorSelector },
    );
  }

  private async read(): Promise<Reply> {
    const { tab, helpers, engine } = this;
    const { responseSelector: selector = "", busySelector, responseTimeoutMs: timeoutMs } = engine;
    const options = { selector: engine.responseSelector };

    const {
      waitForResponse = () => helpers.waitForAnswer(selector, { busySelector }),
      extractResponse = () => helpers.markdownOf(selector),
      extractSources = async () =>
        selector ? helpers.buildSources(await helpers.linksIn(selector)) : [],
    } = engine;

    await this.step("waitForResponse", async () => waitForResponse(tab.page, helpers), {
      ...options,
      timeoutMs,
    });

    const markdown = z
      .string()
      .trim()
      .min(1)
      .safeParse(
        await this.step("extractResponse", async () => extractResponse(tab.page, helpers), options),
      ).data;
    if (!markdown) throw pageChanged({ name: "extractResponse", ...options }, "it gave no text");

    const sources = z
      .array(Source)
      .safeParse(
        await this.step("extractSources", async () => extractSources(tab.page, helpers)),
      ).data;
    if (!sources)
      throw new PatchbayError(
        "provider_error",
        "extractSources must give a list of sources, each with a url.",
      );

    return { markdown, sources: toSourceViews(sources) };
  }

  private editor(): Locator {
    return this.tab.page.locator(this.engine.editorSelector).filter({ visible: true });
  }

  private editorHasText(): Promise<boolean> {
    return this.editor()
      .evaluateAll(([editor]) =>
        Boolean((editor && "value" in editor ? String(editor.value) : editor?.textContent)?.trim()),
      )
      .catch(() => false);
  }

  private onEditor(name: string, work: (editor: Locator) => Promise<void>): Promise<void> {
    return this.step(name, () => work(this.editor().first()), {
      selector: this.engine.editorSelector,
    });
  }

  private async hook(name: PlainHook): Promise<void> {
    const hook = this.engine[name];

    if (hook)
      await this.step(name, async () => hook(this.tab.page, this.helpers), { timeoutMs: HOOK_MS });
  }

  private step<T>(
    name: string,
    work: (ended: AbortSignal) => Promise<T>,
    options?: StepOptions,
  ): Promise<T> {
    const end = new AbortController();
    this.stepEnd = end;

    return this.tab.step(name, () => work(end.signal), options).finally(() => end.abort());
  }
}
