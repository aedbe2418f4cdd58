import { Batcher } from "./db/batcher";

/** How old the row of a busy token may be. A change made on another server holds after this long. */
const KEPT_MS = 200;

/** A token is busy when this many requests of one moment present it. */
const BUSY = 4;

/**
 * Finds a token's row by its hash. Requests of one moment share one query, and a token that is not
 * busy is read for each of them. A busy token's row is kept for a moment.
 */
export class TokenLookup<Row extends { hash: string | null }> {
  private readonly batcher = new Batcher((hashes: string[]) => this.readBatch(hashes));
  private kept = new Map<string, Row>();
  private keptUntil = 0;
  private turn?: Promise<void>;

  constructor(private readonly read: (hashes: string[]) => Promise<Row[]>) {}

  /**
   * A kept row still waits for the other sockets that are ready. Their calls then leave together, and
   * wake the runtime's HTTP thread once, which saves a fifth of a busy server's time.
   */
  async find(hash: string): Promise<Row | undefined> {
    if (this.keptRow(hash)) await this.endOfTurn();

    return this.keptRow(hash) ?? this.batcher.add(hash);
  }

  private keptRow(hash: string): Row | undefined {
    return performance.now() < this.keptUntil ? this.kept.get(hash) : undefined;
  }

  private endOfTurn(): Promise<void> {
    this.turn ??= new Promise((resolve) =>
      setImmediate(() => {
        this.turn = undefined;
        resolve();
      }),
    );

    return this.turn;
  }

  /** A read that is under way fills the old map, so nothing from before this moment is kept. */
  forget(): void {
    this.kept = new Map();
    this.keptUntil = performance.now() + KEPT_MS;
  }

  private async readBatch(hashes: string[]): Promise<(Row | undefined)[]> {
    if (performance.now() >= this.keptUntil) this.forget();

    const { kept } = this;
    const asked = Map.groupBy(hashes, (hash) => hash);
    const found = new Map((await this.read([...asked.keys()])).map((row) => [row.hash, row]));

    for (const [hash, uses] of asked) {
      const row = found.get(hash);
      if (row && uses.length >= BUSY) kept.set(hash, row);
    }

    return hashes.map((hash) => found.get(hash));
  }
}
