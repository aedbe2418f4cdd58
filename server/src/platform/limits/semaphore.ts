interface Permits {
  active: number;
  /** Oldest first. */
  waiting: Set<() => void>;
}

/** A semaphore per key, with a FIFO queue. */
export class Semaphore {
  active = 0;
  waiting = 0;

  private readonly byKey = new Map<string, Permits>();

  constructor(readonly size: number) {}

  isFull(key: string): boolean {
    return (this.byKey.get(key)?.active ?? 0) >= this.size;
  }

  waitingFor(key: string): number {
    return this.byKey.get(key)?.waiting.size ?? 0;
  }

  tryAcquire(key: string): boolean {
    if (this.isFull(key)) return false;

    this.byKey.getOrInsertComputed(key, () => ({ active: 0, waiting: new Set() })).active++;
    this.active++;

    return true;
  }

  /** Returns false if `signal` aborts before a permit is free. */
  async acquire(key: string, signal: AbortSignal): Promise<boolean> {
    if (this.tryAcquire(key)) return true;

    const permits = this.byKey.get(key);
    if (!permits || signal.aborted) return false;

    const { promise, resolve } = Promise.withResolvers<boolean>();

    const leave = (hasPermit: boolean): void => {
      signal.removeEventListener("abort", giveUp);
      permits.waiting.delete(grant);
      this.waiting--;
      resolve(hasPermit);
    };
    const grant = (): void => leave(true);
    const giveUp = (): void => leave(false);

    signal.addEventListener("abort", giveUp);
    permits.waiting.add(grant);
    this.waiting++;

    return promise;
  }

  /** The permit goes straight to the first in the queue, so that no newcomer gets ahead. */
  release(key: string): void {
    const permits = this.byKey.get(key);
    if (!permits) return;

    const [grant] = permits.waiting;

    if (grant) {
      grant();
    } else {
      this.active--;
      if (--permits.active === 0) this.byKey.delete(key);
    }
  }
}
