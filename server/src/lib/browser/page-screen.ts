import type { BrowserContext, Dialog, Page } from "playwright-core";
import { PatchbayError } from "../errors";
import type { Screen, ScreenFrame, ScreenInput } from "../scope/screen";

export const VIEWPORT = { width: 1280, height: 800 };

const PATIENCE_MS = 5_000;
const MOST_OPTIONS = 500;
const LONGEST_LABEL = 200;

/**
 * The newest page of a context, as a person sees and uses it. It follows a popup, and returns when
 * that closes.
 */
export class PageScreen implements Screen {
  private dialog?: Dialog;
  private dialogOpened = Promise.withResolvers<void>();
  private last: ScreenFrame = { image: "", location: "", ...VIEWPORT };

  constructor(private readonly context: BrowserContext) {}

  /** Without a listener the driver dismisses every dialog, and "Send this form?" could not be answered. */
  readonly hearDialog = (dialog: Dialog): void => {
    this.dialog = dialog;
    this.dialogOpened.resolve();
  };

  async capture(): Promise<ScreenFrame> {
    // A page that is between two documents, or behind a dialog, cannot be drawn.
    if (!this.dialog) await this.orDialog(this.draw().catch(() => {}));

    return { ...this.last, dialog: this.dialog?.message().slice(0, 2_000) };
  }

  async send(input: ScreenInput): Promise<void> {
    if (input.type === "dialog") return this.closeDialog(input.accept);
    if (this.dialog)
      throw new PatchbayError("conflict", "The page waits for an answer to its dialog.");

    // A click may close the very page that it lands on.
    await this.orDialog(this.act(this.front(), input).catch(() => {}));
  }

  /** Restores the pages to the state that the tool's steps expect. */
  async release(): Promise<void> {
    await this.closeDialog(false);

    for (const page of this.context.pages()) await page.setViewportSize(VIEWPORT).catch(() => {});
  }

  private front(): Page {
    const page = this.context.pages().at(-1);
    if (!page) throw new PatchbayError("conflict", "The page has been closed.");

    return page;
  }

  private orDialog(work: Promise<void>): Promise<unknown> {
    const patience = AbortSignal.timeout(PATIENCE_MS);
    const givenUp = new Promise((resolve) => patience.addEventListener("abort", resolve));

    return Promise.race([work, this.dialogOpened.promise, givenUp]);
  }

  private async closeDialog(accept: boolean): Promise<void> {
    const { dialog } = this;

    this.dialog = undefined;
    this.dialogOpened = Promise.withResolvers();
    await (accept ? dialog?.accept() : dialog?.dismiss())?.catch(() => {});
  }

  private async draw(): Promise<void> {
    const page = this.front();
    const image = await page.screenshot({
      type: "jpeg",
      quality: 70,
      caret: "initial",
      timeout: PATIENCE_MS,
    });

    this.last = {
      image: image.toString("base64"),
      ...(page.viewportSize() ?? VIEWPORT),
      // The rest of an address may contain a token.
      location: new URL(page.url()).origin.replace(/^null$/, ""),
      options: await focusedOptions(page),
    };
  }

  private async act(page: Page, input: Exclude<ScreenInput, { type: "dialog" }>): Promise<void> {
    const { mouse, keyboard } = page;

    switch (input.type) {
      case "click":
        return mouse.click(input.x, input.y);
      case "drag":
        await mouse.move(input.x, input.y);
        await mouse.down();
        await mouse.move(input.toX, input.toY, { steps: 10 });

        return mouse.up();
      case "scroll":
        await mouse.move(input.x, input.y);

        return mouse.wheel(input.deltaX, input.deltaY);
      case "text":
        return keyboard.type(input.text);
      case "key":
        return keyboard.press(input.key);
      case "choose":
        await (await focusedList(page))?.selectOption(
          { index: input.index },
          { timeout: PATIENCE_MS },
        );

        // The list that the click opened is still open.
        return (await focusedList(page))?.blur();
      case "resize":
        return page.setViewportSize({ width: input.width, height: input.height });
      case "back":
        return page.goBack({ waitUntil: "commit" }).then(async () => {
          if (this.context.pages().length > 1 && page.url() === "about:blank") await page.close();
        });
    }
  }
}

async function focusedList(page: Page): Promise<ReturnType<Page["locator"]> | undefined> {
  const lists = page.frames().map((frame) => frame.locator("select:focus"));
  const counts = await Promise.all(lists.map((list) => list.count().catch(() => 0)));

  return lists.find((_list, index) => counts[index] > 0);
}

async function focusedOptions(page: Page): Promise<ScreenFrame["options"]> {
  const options = await (await focusedList(page))?.evaluate((list: HTMLSelectElement) =>
    Array.from(list.options, ({ label, selected }) => ({ label, selected })),
  );

  return options?.slice(0, MOST_OPTIONS).map(({ label, selected }) => ({
    label: String(label).slice(0, LONGEST_LABEL),
    isSelected: selected === true,
  }));
}
