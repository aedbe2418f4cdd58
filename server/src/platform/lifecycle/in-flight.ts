/**
 * What this process is working on, by id. A row that names this server and is not held here has been
 * lost track of, and a server that drains waits until it holds nothing.
 */
export class Holds {
  private readonly counts = new Map<string, number>();

  get isEmpty(): boolean {
    return this.counts.size === 0;
  }

  has(id: string): boolean {
    return this.counts.has(id);
  }

  /** The id is held until every hold on it has been disposed of. */
  take(id: string): Disposable {
    this.counts.set(id, (this.counts.get(id) ?? 0) + 1);

    return new Hold(this.counts, id);
  }
}

class Hold {
  constructor(
    private readonly counts: Map<string, number>,
    private readonly id: string,
  ) {}

  [Symbol.dispose](): void {
    const left = (this.counts.get(this.id) ?? 0) - 1;

    if (left > 0) this.counts.set(this.id, left);
    else this.counts.delete(this.id);
  }
}
