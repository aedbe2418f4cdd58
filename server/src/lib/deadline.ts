/** A pausable timer, so that waiting for a person does not use up a tool's time. */
export class Deadline {
  private timer?: Timer;
  private endsAt = 0;
  private pauses = 0;
  private isCleared = false;

  constructor(
    private leftMs: number,
    private readonly onMissed: () => void,
  ) {
    this.start();
  }

  /** In epoch milliseconds. */
  get at(): number {
    return this.pauses > 0 ? Date.now() + this.leftMs : this.endsAt;
  }

  async pausedFor<T>(wait: () => Promise<T>): Promise<T> {
    this.leftMs = this.at - Date.now();
    this.pauses++;
    clearTimeout(this.timer);

    try {
      return await wait();
    } finally {
      if (--this.pauses === 0 && !this.isCleared) this.start();
    }
  }

  clear(): void {
    this.isCleared = true;
    clearTimeout(this.timer);
  }

  private start(): void {
    this.endsAt = Date.now() + this.leftMs;
    this.timer = setTimeout(this.onMissed, Math.max(0, this.leftMs));
  }
}
