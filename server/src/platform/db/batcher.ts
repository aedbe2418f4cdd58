interface Waiting<Item, Result> extends PromiseWithResolvers<Result> {
  item: Item;
}

const MAX_BATCH = 500;

/** A query costs far more than an item in it, so after a batch of this size the next one waits to fill up. */
const BUSY_BATCH = 4;
const GATHER_MS = 1;

/**
 * Lets concurrent requests share one query. An item joins only a batch that has not started, so its
 * result is as fresh as that of a query of its own. On an idle server it adds no delay.
 */
export class Batcher<Item, Result> {
  private readonly waiting: Waiting<Item, Result>[] = [];
  private isBusy = false;
  private isUnderLoad = false;

  /** `run` returns a result for each item, in their order. */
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
    if (this.isUnderLoad) setTimeout(() => void this.flush(), GATHER_MS);
    else setImmediate(() => void this.flush());
  }

  private async flush(): Promise<void> {
    const batch = this.waiting.splice(0, MAX_BATCH);

    this.isUnderLoad = batch.length >= BUSY_BATCH;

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
