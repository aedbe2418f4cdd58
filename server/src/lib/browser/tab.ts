import type { Locator, Page, Request, Response } from "playwright-core";
import { Deadline } from "../deadline";
import { PatchbayError, quote } from "../errors";
import { isSafeMethod } from "../http/bounded-fetch";
import { replyError } from "../http/errors";
import { type Ask, askWith, type PutQuestion } from "../scope/ask";
import type { ProviderScope } from "../scope/provider-scope";
import type { QuestionLink } from "../scope/question";
import { shorten } from "../text/text";
import { browserStopped, StepOverdue, stepFailure } from "./failures";
import type { BrowserLease } from "./lease";
import { PageScreen } from "./page-screen";

export interface StepOptions {
  /** Named in a failure. Without it, the failure names whatever the step was waiting for. */
  selector?: string;
  /** The default is the server's, 15 s. */
  timeoutMs?: number;
}

export interface HandOverOptions {
  /** Polled twice a second. Once it is true, the call continues without the person's confirmation. */
  until?(): Promise<boolean> | boolean;
  /** Shown beside the message, and opened in the person's own browser. */
  links?: QuestionLink[];
  /** Requests sent meanwhile do not count as writes, so a later failure has a known outcome. */
  isSignIn?: boolean;
}

const LOAD_MS = 30_000;

/** Lets Playwright's own timeout fire first, since its error says what was awaited. */
const GRACE_MS = 1_000;
const POLL_MS = 500;

const CHALLENGE = [
  'iframe[src*="captcha" i]:not([src*="size=invisible"])',
  'iframe[src*="challenge" i]',
  'iframe[title*="challenge" i]',
  '[class*="captcha" i]:not([class*="badge" i], [class*="badge" i] *)',
  '[id*="captcha" i]',
].join();

/** One page of an account's browser, for the length of a call. */
export class Tab {
  /** Questions that show the live page. */
  readonly ask: Ask;
  private readonly deadlines = new Set<Deadline>();
  private isSigningIn = false;
  private lastDocument?: Response;

  constructor(
    readonly page: Page,
    private readonly lease: BrowserLease,
    private readonly scope: ProviderScope,
  ) {
    this.ask = askWith((put) => this.withPerson(put, {}));
    lease.context.on("request", (request) => this.noteWrite(request));

    page.on("response", (response) => {
      if (response.request().isNavigationRequest()) this.lastDocument = response;
    });
  }

  /** Runs a piece of work under a deadline. A failure names the step and its selector. */
  async step<T>(
    name: string,
    work: (page: Page) => Promise<T>,
    options: StepOptions = {},
  ): Promise<T> {
    const { selector, timeoutMs = this.lease.stepMs } = options;
    const overdue = Promise.withResolvers<never>();
    const deadline = new Deadline(timeoutMs + GRACE_MS, () => overdue.reject(new StepOverdue()));

    this.deadlines.add(deadline);
    this.lease.context.setDefaultTimeout(timeoutMs);

    // A wait that begins late in the step must still end before the step does.
    const shortening = setInterval(() => {
      if ([...this.deadlines].at(-1) === deadline)
        this.lease.context.setDefaultTimeout(Math.max(1, deadline.at - GRACE_MS - Date.now()));
    }, GRACE_MS / 4);

    try {
      return await Promise.race([work(this.page), overdue.promise]);
    } catch (thrown) {
      throw stepFailure(this.lease, { name, selector, timeoutMs }, thrown);
    } finally {
      clearInterval(shortening);
      deadline.clear();
      this.deadlines.delete(deadline);
      this.lease.context.setDefaultTimeout(this.lease.stepMs);
    }
  }

  /** Loads a page. A failing status is an error, unless the page is a CAPTCHA, which goes to the person. */
  async open(address: string, stepName = "open the page"): Promise<Response | null> {
    const url = URL.parse(address);

    if (!url || !/^https?:$/.test(url.protocol))
      throw new PatchbayError(
        "invalid_input",
        `${quote(shorten(address, 200))} is not an http or https address.`,
      );

    const response = await this.step(
      stepName,
      (page) => page.goto(url.href, { waitUntil: "domcontentloaded" }),
      { timeoutMs: Math.max(LOAD_MS, this.lease.stepMs) },
    ).catch((thrown: unknown) => {
      // Chromium gives no response for a failing status that has no body.
      if (this.lastDocument && String(thrown).includes("ERR_HTTP_RESPONSE_CODE"))
        return this.lastDocument;
      throw thrown;
    });
    if (!response || response.status() < 400 || (await this.passChallenge())) return response;

    const text = await this.page.title().catch(() => "");
    const reply = { status: response.status(), headers: new Headers(), text, json: undefined };
    const wait = response.headers()["retry-after"];
    if (wait) reply.headers.set("retry-after", wait);

    throw replyError(`At the step ${quote(stepName)}, ${url.host}`, reply);
  }

  /** Whether anything that it finds is visible now, or becomes so within `waitMs`. */
  shows(target: string | Locator, waitMs = 0): Promise<boolean> {
    const found = (typeof target === "string" ? this.page.locator(target) : target).filter({
      visible: true,
    });
    const timeout = Math.min(waitMs, this.lease.stepMs);

    const look = async (): Promise<boolean> => {
      if (timeout > 0)
        await found
          .first()
          .waitFor({ timeout })
          .catch(() => {});

      return (await found.count()) > 0;
    };

    return this.step("look at the page", look, {
      selector: String(target),
      timeoutMs: timeout + LOAD_MS,
    });
  }

  /** Waits while the person uses the live page, until they say that they are done. It throws if they decline. */
  handOver(message: string, options: HandOverOptions = {}): Promise<void> {
    return askWith((put) => this.withPerson(put, options)).task(message);
  }

  /** If the page shows a CAPTCHA, the person gets it. Nothing here solves or evades one. */
  async passChallenge(): Promise<boolean> {
    if (!(await this.shows(CHALLENGE).catch(() => false))) return false;

    await this.handOver(
      `${new URL(this.page.url()).host} wants to know that you are a person. Complete its check on the page.`,
      {
        isSignIn: true,
      },
    );

    return true;
  }

  /** The visible part of the page, as a JPEG. */
  screenshot(): Promise<Buffer> {
    const front = this.lease.context.pages().at(-1) ?? this.page;

    return this.step("take a screenshot", () => front.screenshot({ type: "jpeg", quality: 70 }), {
      timeoutMs: 10_000,
    });
  }

  /**
   * Saves a screenshot with the call, shown to people and not to models. `withBrowser` does this
   * when it fails.
   */
  async keepScreenshot(): Promise<void> {
    const { call } = this.scope;
    const image = call && (await this.screenshot().catch(() => undefined));

    if (image) await call.keepScreenshot(image);
  }

  private async withPerson(
    put: PutQuestion,
    { until, links, isSignIn = false }: HandOverOptions,
  ): Promise<string | boolean> {
    const { context, lost } = this.lease;
    const screen = new PageScreen(context);
    const isOver = new AbortController();

    context.on("dialog", screen.hearDialog);
    this.isSigningIn = isSignIn;

    const asking = (): Promise<string | boolean> =>
      put({ screen, links, until: this.watch(until, isOver.signal) });

    try {
      return await [...this.deadlines].reduce(
        (wait, deadline) => () => deadline.pausedFor(wait),
        asking,
      )();
    } finally {
      isOver.abort();
      this.isSigningIn = false;
      context.off("dialog", screen.hearDialog);
      if (!lost.aborted) await screen.release();
    }
  }

  /** Resolves when `until` is true, and rejects when no page is left. */
  private async watch(until: HandOverOptions["until"], isOver: AbortSignal): Promise<void> {
    while (!isOver.aborted) {
      if (this.lease.lost.aborted || this.page.isClosed())
        throw browserStopped("while it waited for a person");
      if (await Promise.try(() => until?.()).catch(() => false)) return;

      await Bun.sleep(POLL_MS);
    }
  }

  /** Once a form or a script has posted to the site itself, a failure no longer means that nothing happened. */
  private noteWrite(request: Request): void {
    if (this.isSigningIn || isSafeMethod(request.method())) return;

    const isToSite = siteOf(request.url()) === siteOf(this.page.url());
    const isFromScript = ["xhr", "fetch"].includes(request.resourceType());

    if (request.isNavigationRequest() || (isFromScript && isToSite))
      this.scope.onWrite?.("in_doubt");
  }
}

/** Too broad for a suffix such as co.uk, which errs on the side of reporting an unknown outcome. */
function siteOf(url: string): string | undefined {
  return URL.parse(url)?.hostname.split(".").slice(-2).join(".");
}
