/**
 * The calls, chats and requests that this process is working on, by id. A drain waits until there are
 * none, and a row that names this server but is not tracked here has been lost.
 */
export class InFlight {
  private readonly counts = new Map<string, number>();

  get isEmpty(): boolean {
    return this.counts.size === 0;
  }

  has(id: string): boolean {
    return this.counts.has(id);
  }

  /** The id is in flight until everything that tracks it has been disposed of. */
  track(id: string): Disposable {
    this.counts.set(id, (this.counts.get(id) ?? 0) + 1);

    return { [Symbol.dispose]: () => this.release(id) };
  }

  private release(id: string): void {
    const left = (this.counts.get(id) ?? 0) - 1;

    if (left > 0) this.counts.set(id, left);
    else this.counts.delete(id);
  }
}
