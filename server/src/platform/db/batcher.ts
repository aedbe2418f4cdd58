interface Waiting<Item, Result> extends PromiseWithResolvers<Result> {
  item: Item;
}

const LARGEST_BATCH = 500;

/** A query costs far more than an item in it, so after a batch of this size the next one gathers for a moment. */
const CROWD = 4;
const GATHER_MS = 1;

/**
 * Lets the requests of one moment share one query. An item joins only a batch that has not begun, so
 * its answer is as fresh as if it had asked alone. With nobody else about, it waits for nothing.
 */
export class Batcher<Item, Result> {
  private readonly waiting: Waiting<Item, Result>[] = [];
  private isBusy = false;
  private isCrowded = false;

  /** `run` gives a result for each item, in their order. */
  constructor(private readonly run: (items: Item[]) => Promise<Result[]>) {}

  add(item: Item): Promise<Result> {
    const waiting = { item, ...Promise.withResolvers<Result>() };
    this.waiting.push(waiting);
    this.schedule();

    return waiting.promise;
  }

  /** After the sockets that are ready have been read, so that their requests join. */
  private schedule(): void {
    if (this.isBusy || this.waiting.length === 0) return;

    this.isBusy = true;
    if (this.isCrowded) setTimeout(() => void this.flush(), GATHER_MS);
    else setImmediate(() => void this.flush());
  }

  private async flush(): Promise<void> {
    const batch = this.waiting.splice(0, LARGEST_BATCH);

    this.isCrowded = batch.length >= CROWD;

    try {
      const results = await this.run(batch.map(({ item }) => item));
      for (const [index, { resolve }] of batch.entries()) resolve(results[index]);
    } catch (thrown) {
      for (const { reject } of batch) reject(thrown);
    }

    this.isBusy = false;
    this.schedule();
  }
}
