import type { Log } from "./log";

/** Work that no request waits for. A failure is logged, and a stop waits for what is under way. */
export class Tasks {
  private readonly running = new Set<Promise<unknown>>();
  private readonly timers: Timer[] = [];
  private readonly stopper = new AbortController();

  constructor(private readonly log: Log) {}

  /** Aborts when the server stops. */
  get signal(): AbortSignal {
    return this.stopper.signal;
  }

  /** Work that somebody awaits, and that a stop must not cut off before it has been recorded. */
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

  /** Runs now and then again and again, never twice at once. */
  repeat(name: string, intervalMs: number, work: () => Promise<unknown>): Promise<void> {
    let current: Promise<void> | undefined;

    const tick = (): Promise<void> => {
      current ??= this.run(name, work).finally(() => {
        current = undefined;
      });

      return current;
    };

    this.timers.push(setInterval(tick, intervalMs));

    return tick();
  }

  async stop(): Promise<void> {
    for (const timer of this.timers) clearInterval(timer);
    this.stopper.abort();

    while (this.running.size > 0) await Promise.allSettled(this.running);
  }
}
