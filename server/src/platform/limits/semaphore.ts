interface Line {
  held: number;
  /** In the order of their coming. */
  waiting: Set<() => void>;
}

/** So many places for each key, and a line for those who find none. */
export class Places {
  held = 0;
  waiting = 0;

  private readonly lines = new Map<string, Line>();

  constructor(readonly size: number) {}

  isFull(key: string): boolean {
    return (this.lines.get(key)?.held ?? 0) >= this.size;
  }

  waitingFor(key: string): number {
    return this.lines.get(key)?.waiting.size ?? 0;
  }

  tryToTake(key: string): boolean {
    if (this.isFull(key)) return false;

    this.lines.getOrInsertComputed(key, () => ({ held: 0, waiting: new Set() })).held++;
    this.held++;

    return true;
  }

  /** Gives false if `signal` aborts before a place is free. */
  async take(key: string, signal: AbortSignal): Promise<boolean> {
    if (this.tryToTake(key)) return true;

    const line = this.lines.get(key);
    if (!line || signal.aborted) return false;

    const { promise, resolve } = Promise.withResolvers<boolean>();

    const leave = (hasPlace: boolean): void => {
      signal.removeEventListener("abort", giveUp);
      line.waiting.delete(admit);
      this.waiting--;
      resolve(hasPlace);
    };
    const admit = (): void => leave(true);
    const giveUp = (): void => leave(false);

    signal.addEventListener("abort", giveUp);
    line.waiting.add(admit);
    this.waiting++;

    return promise;
  }

  /** The place goes straight to the first in line, so that no newcomer gets ahead. */
  free(key: string): void {
    const line = this.lines.get(key);
    if (!line) return;

    const [admit] = line.waiting;

    if (admit) {
      admit();
    } else {
      this.held--;
      if (--line.held === 0) this.lines.delete(key);
    }
  }
}
