import type { CallRow } from "../../platform/db/schema/calls";
import type { Tasks } from "../../platform/lifecycle/tasks";

/** How long rows are gathered before they are written. */
export const WRITE_BEHIND_MS = 50;

/** Write-behind starts when this many rows arrive within that time, which is 500 a second. */
const BUSY_ROWS = 25;

/** Callers wait for their rows again once the database is this many behind. */
const MAX_BACKLOG = 2_000;

/**
 * Under load, buffers the rows of finished reads so that their callers need not wait for the database.
 * Waiting would leave the server idle and the batches small. A stop waits for the buffer.
 */
export class WriteBehind {
  private readonly buffer: CallRow[] = [];
  private backlog = 0;
  private rate = { since: 0, rows: 0, wasBusy: false };

  constructor(
    private readonly tasks: Tasks,
    private readonly write: (rows: CallRow[]) => Promise<unknown>,
  ) {}

  /** Returns false if the caller should write the row itself. */
  offer(row: CallRow): boolean {
    if (!this.isBusy() || this.backlog >= MAX_BACKLOG) return false;

    this.backlog++;
    if (this.buffer.push(row) === 1)
      void this.tasks.run("store finished reads", () => this.flush());

    return true;
  }

  private isBusy(): boolean {
    const now = performance.now();
    const { since, rows } = this.rate;

    if (now - since > WRITE_BEHIND_MS)
      this.rate = {
        since: now,
        rows: 0,
        wasBusy: rows / (now - since) >= BUSY_ROWS / WRITE_BEHIND_MS,
      };
    this.rate.rows++;

    return this.rate.wasBusy;
  }

  private async flush(): Promise<void> {
    await Bun.sleep(WRITE_BEHIND_MS);

    const rows = this.buffer.splice(0);

    try {
      await this.tasks.retryDuringOutage(() => this.write(rows));
    } finally {
      this.backlog -= rows.length;
    }
  }
}
