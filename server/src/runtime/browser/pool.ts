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
  /** For tests only, whose mock server has no certificate for the site that it imitates. */
  trustsAnyCertificate: boolean;
  /** Aborts the wait for a permit, or later ends the lease. */
  signal: AbortSignal;
}

interface Running {
  browser: Browser;
  lost: AbortSignal;
}

const ALL_SCENES = "";

/** Chromium starts in about a second, and uses a few hundred megabytes while idle. */
const IDLE_MS = 60_000;

const WAIT_MS = 60_000;

/** How long the driver may take to notice that its browser has died. */
const NOTICE_MS = 2_000;

/** One Chromium per server, started on demand, with a limited number of contexts. */
export class BrowserPool {
  private readonly permits: Semaphore;
  /** A call may keep a permit for minutes while awaiting a person, so a scene gets at most half. */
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
    cleanup.defer(() => this.scheduleIdleClose());
    cleanup.use(await acquirePermit(this.permits, ALL_SCENES, signal));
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

    // Provider code may hang and never dispose of the lease, so an abort does.
    const resources = cleanup.move();
    const end = (): void =>
      void this.app.tasks.run("close a browser's context", () => resources.disposeAsync());

    signal.addEventListener("abort", end);
    resources.defer(() => signal.removeEventListener("abort", end));

    return {
      context,
      stepMs,
      lost,
      obstacleAt: proxy.obstacleAt,
      [Symbol.asyncDispose]: () => resources.disposeAsync(),
    };
  }

  /** Retries once in a new browser if this one has just crashed, since nothing has run in it yet. */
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

    const onLost = (): void => {
      loss.abort();
      if (this.running === launching) this.running = undefined;
    };

    const launching: Promise<Running> = launchChromium(this.app.config).then((browser) => ({
      browser: browser.on("disconnected", onLost),
      lost: loss.signal,
    }));
    launching.catch(onLost);

    return launching;
  }

  private scheduleIdleClose(): void {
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
    "This scene has reached its limit of open browser pages (PATCHBAY_MAX_BROWSER_CONTEXTS).",
    {
      suggestion: "Answer or cancel the calls that wait for a person, and try again.",
      retryable: true,
    },
  );
}
