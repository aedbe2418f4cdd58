import { SingleFlight } from "../../lib/single-flight";
import { isOutage } from "../db/outage";
import type { Log } from "../log";

const OUTAGE_RETRY_MS = 250;

/** Background work in this process. Failures are logged, and stopping waits for running tasks. */
export class Tasks {
  private readonly running = new Set<Promise<unknown>>();
  private readonly timers: Timer[] = [];
  private readonly stopper = new AbortController();
  private readonly drainer = new AbortController();

  constructor(private readonly log: Log) {}

  /** Aborts when the server stops. */
  get signal(): AbortSignal {
    return this.stopper.signal;
  }

  /** Aborts when the server stops accepting work, which may be some time before it stops. */
  get draining(): AbortSignal {
    return this.drainer.signal;
  }

  beginDraining(): void {
    this.drainer.abort();
  }

  /** Retries for as long as the database is down and the server runs. `work` must be safe to repeat. */
  async retryDuringOutage<T>(work: () => PromiseLike<T>, onOutage?: () => void): Promise<T> {
    while (true) {
      try {
        return await work();
      } catch (thrown) {
        if (!isOutage(thrown)) throw thrown;

        onOutage?.();
        if (this.signal.aborted) throw thrown;
      }

      await Bun.sleep(OUTAGE_RETRY_MS);
    }
  }

  /** Makes `stop` wait for work whose result and errors the caller handles. */
  track<T>(work: () => Promise<T>): Promise<T> {
    const task: Promise<T> = Promise.try(work).finally(() => this.running.delete(task));
    this.running.add(task);

    return task;
  }

  /** The promise never rejects. */
  async run(name: string, work: () => Promise<unknown>): Promise<void> {
    await this.track(work).catch((error: unknown) =>
      this.log.error({ error }, `Could not ${name}`),
    );
  }

  /** Runs now and at every interval, never twice at once, in this process. For the cluster's work, see `Jobs.every`. */
  repeat(name: string, intervalMs: number, work: () => Promise<unknown>): Promise<void> {
    const flight = new SingleFlight<void>();
    const tick = (): Promise<void> => flight.run(name, () => this.run(name, work));

    this.timers.push(setInterval(tick, intervalMs));

    return tick();
  }

  async stop(): Promise<void> {
    for (const timer of this.timers) clearInterval(timer);
    this.stopper.abort();
    this.drainer.abort();

    while (this.running.size > 0) await Promise.allSettled(this.running);
  }
}
