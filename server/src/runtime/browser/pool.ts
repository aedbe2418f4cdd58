import { setTimeout as sleep } from "node:timers/promises";
import type { Browser, BrowserContextOptions } from "playwright-core";
import { browserStopped } from "../../lib/browser/failures";
import type { BrowserLease, LoginState } from "../../lib/browser/lease";
import { VIEWPORT } from "../../lib/browser/page-screen";
import { PatchbayError } from "../../lib/errors";
import { Semaphore } from "../../platform/limits/semaphore";
import type { Platform } from "../../platform/platform";
import { launchChromium } from "./chromium";
import { type Route, startGuardProxy } from "./guard-proxy";

export interface LeaseRequest {
  sceneId: string;
  login: LoginState;
  route: Route;
  /** Set by tests alone, whose stand-in has no certificate for the site that it plays. */
  trustsAnyCertificate: boolean;
  /** Ends the wait for a permit, and then the lease. */
  signal: AbortSignal;
}

interface Running {
  browser: Browser;
  lost: AbortSignal;
}

const EVERYONE = "";

/** A start takes about a second, and an idle Chromium holds a few hundred megabytes. */
const IDLE_MS = 60_000;

const WAIT_MS = 60_000;

/** How long the driver may take to notice that its browser has died. */
const NOTICE_MS = 2_000;

/** One Chromium for a server, started when it is needed, with a bounded number of contexts. */
export class BrowserPool {
  private readonly permits: Semaphore;
  /** A call that waits for a person holds its permit for minutes, so no scene gets them all. */
  private readonly scenePermits: Semaphore;
  private running?: Promise<Running>;
  private idleTimer?: Timer;

  constructor(private readonly app: Pick<Platform, "config" | "tasks">) {
    const { browserContexts } = app.config.limits;

    this.permits = new Semaphore(browserContexts);
    this.scenePermits = new Semaphore(Math.ceil(browserContexts / 2));
    app.tasks.signal.addEventListener("abort", () => this.close());
  }

  async lease(request: LeaseRequest): Promise<BrowserLease> {
    const { sceneId, login, route, signal } = request;
    await using cleanup = new AsyncDisposableStack();

    cleanup.use(await acquirePermit(this.scenePermits, sceneId, signal));
    cleanup.defer(() => this.restIfIdle());
    cleanup.use(await acquirePermit(this.permits, EVERYONE, signal));
    signal.throwIfAborted();

    const proxy = cleanup.use(await startGuardProxy(route));
    const { context, lost } = await this.newContext({
      // Loopback would otherwise go around the proxy.
      proxy: { server: proxy.url, bypass: "<-loopback>" },
      storageState: login,
      viewport: VIEWPORT,
      acceptDownloads: false,
      serviceWorkers: "block",
      ignoreHTTPSErrors: request.trustsAnyCertificate,
    });

    cleanup.defer(() => context.close().catch(() => {}));
    signal.throwIfAborted();

    const stepMs = this.app.config.limits.browserStepMs;
    context.setDefaultTimeout(stepMs);

    // The code that holds the lease may never come back to it.
    const held = cleanup.move();
    const end = (): void =>
      void this.app.tasks.run("close a browser's context", () => held.disposeAsync());

    signal.addEventListener("abort", end);
    held.defer(() => signal.removeEventListener("abort", end));

    return {
      context,
      stepMs,
      lost,
      obstacleAt: proxy.obstacleAt,
      [Symbol.asyncDispose]: () => held.disposeAsync(),
    };
  }

  /** A browser may have died a moment ago. Nothing has been done in it yet, so a new one takes its place. */
  private async newContext(
    options: BrowserContextOptions,
    mayRetry = true,
  ): Promise<Pick<BrowserLease, "context" | "lost">> {
    clearTimeout(this.idleTimer);
    this.running ??= this.launch();

    const { browser, lost } = await this.running;

    try {
      return { context: await browser.newContext(options), lost };
    } catch (thrown) {
      await sleep(NOTICE_MS, undefined, { signal: lost }).catch(() => {});
      if (!lost.aborted) throw thrown;
      if (!mayRetry || this.app.tasks.signal.aborted)
        throw browserStopped("before a page could be opened");

      return this.newContext(options, false);
    }
  }

  private launch(): Promise<Running> {
    const loss = new AbortController();

    const forget = (): void => {
      loss.abort();
      if (this.running === launching) this.running = undefined;
    };

    const launching: Promise<Running> = launchChromium(this.app.config).then((browser) => ({
      browser: browser.on("disconnected", forget),
      lost: loss.signal,
    }));
    launching.catch(forget);

    return launching;
  }

  private restIfIdle(): void {
    clearTimeout(this.idleTimer);
    if (this.permits.active === 0 && this.running)
      this.idleTimer = setTimeout(() => this.close(), IDLE_MS);
  }

  private close(): void {
    const { running } = this;

    clearTimeout(this.idleTimer);
    this.running = undefined;

    void this.app.tasks.run("close the browser", async () =>
      (await running?.catch(() => undefined))?.browser.close(),
    );
  }
}

async function acquirePermit(
  permits: Semaphore,
  key: string,
  signal: AbortSignal,
): Promise<Disposable> {
  if (await permits.acquire(key, AbortSignal.any([signal, AbortSignal.timeout(WAIT_MS)])))
    return { [Symbol.dispose]: () => permits.release(key) };

  signal.throwIfAborted();

  throw new PatchbayError(
    "limit_reached",
    "Every browser page that this scene may use is taken (PATCHBAY_MAX_BROWSER_CONTEXTS).",
    {
      suggestion: "Answer or cancel the calls that wait for a person, and try again.",
      retryable: true,
    },
  );
}
