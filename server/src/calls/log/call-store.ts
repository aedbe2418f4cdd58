import { and, eq, inArray, isNull, type SQL } from "drizzle-orm";
import { announceCall } from "../../events/scene-events";
import { findScene } from "../../identity/scene-store";
import { notFound } from "../../lib/errors";
import { SingleFlight } from "../../lib/single-flight";
import { Batcher } from "../../platform/db/batcher";
import { isOutage } from "../../platform/db/outage";
import { type CallRow, callOutputs, calls } from "../../platform/db/schema/calls";
import { firstIdAt } from "../../platform/ids";
import type { Platform } from "../../platform/platform";
import type { Outcome } from "../run/outcome";
import { CALL_CHANGED } from "../topics";
import { insertCalls, type NewCall, toRow, updateCalls } from "./rows";
import { WRITE_BEHIND_MS, WriteBehind } from "./write-behind";

/** A read that has no row yet. */
interface Deferred {
  row: CallRow;
  timer: Timer;
  /** Its insert was tried, so the database may have it, whatever came back. */
  wasSent?: boolean;
}

/** Some server is running its tool, which may be waiting for an answer. */
export const IN_PROGRESS: CallRow["status"][] = ["running", "awaiting_input"];

export const NOT_WAITING = {
  sealedInput: null,
  question: null,
  sealedAnswer: null,
  expiresAt: null,
};

/** After this long a read is stored as running, so that it can be seen and cancelled. */
const DEFER_MS = 250;

/** A read that began longer ago than this has its row, on any server. */
const ROW_DUE_MS = 1_000;

const POLL_MS = 500;

/**
 * The log of calls. It stores them, and announces each change of status. Callers see one life cycle:
 * `create`, `update`, `finish`. Inside, a quick read is inserted once, at its end, in a batch with others.
 */
export class CallStore {
  private readonly deferred = new Map<string, Deferred>();
  private readonly flushes = new SingleFlight<void>();
  private readonly batcher = new Batcher((rows: CallRow[]) => this.insert(rows));
  private readonly writeBehind: WriteBehind;

  constructor(
    private readonly app: Pick<Platform, "db" | "bus" | "tasks" | "metrics">,
    /** Told of every new status before anyone else. It never rejects. */
    private readonly onStatus: (call: CallRow) => Promise<void>,
  ) {
    this.writeBehind = new WriteBehind(app.tasks, (rows) => this.insert(rows));
  }

  /** Returns undefined when the idempotency key is taken. */
  async create(call: NewCall): Promise<CallRow | undefined> {
    const row = toRow(call);

    // A write is recorded before it runs, a key must be claimed, and a chat's events are made from the row.
    if (!row.readOnly || row.status !== "running" || row.idempotencyKey || row.chatId) {
      // Not in a batch, where another scene's lock or error would hold it up.
      const [isInserted] = await this.insert([row]);
      if (!isInserted) await this.requireScene(row);

      return isInserted ? row : undefined;
    }

    // If this fails, `finish` tries again and reports it.
    const timer = setTimeout(() => this.flush(row.id).catch(() => {}), DEFER_MS);
    this.deferred.set(row.id, { row, timer });

    return row;
  }

  /** Changes one call, if it meets the condition. */
  async update(
    id: string,
    changes: Partial<CallRow>,
    condition?: SQL,
  ): Promise<CallRow | undefined> {
    await this.flush(id);

    return (await this.updateAll(and(eq(calls.id, id), condition), changes)).at(0);
  }

  async updateAll(where: SQL | undefined, changes: Partial<CallRow>): Promise<CallRow[]> {
    const rows = await updateCalls(this.app.db, where, changes);

    for (const row of changes.status ? rows : []) {
      await this.announce(row);
      this.app.bus.publish(CALL_CHANGED, row.id);
    }

    return rows;
  }

  /**
   * Records the end of a call that ran here, with the whole text of a result that was cut. The true
   * outcome replaces "interrupted", if another server took this one for dead. It is safe to repeat.
   */
  async finish(call: CallRow, outcome: Outcome, wholeText?: string): Promise<CallRow> {
    const { id } = call;
    const deferred = this.deferred.get(id);
    const row = { ...call, ...ended(outcome) };

    try {
      if (deferred && !deferred.wasSent && !wholeText) {
        await this.send(deferred, async () => this.writeBehind.offer(row) || this.batcher.add(row));

        return row;
      }

      await this.flush(id);
    } catch (thrown) {
      // After an outage, the next attempt needs it.
      if (!isOutage(thrown)) this.deferred.delete(id);

      throw thrown;
    }

    const output = wholeText && { callId: id, text: wholeText };
    if (output) await this.app.db.insert(callOutputs).values(output).onConflictDoNothing();

    const isOpen = inArray(calls.status, [...IN_PROGRESS, "interrupted"]);
    const updated = await this.update(id, ended(outcome), isOpen);

    // If the scene exists, an earlier attempt stored this, and only its reply was lost.
    if (!updated) await this.requireScene(call);

    return updated ?? row;
  }

  /** Ends open calls that no server is running. */
  async finishAll(where: SQL | undefined, outcome: Outcome): Promise<void> {
    await this.updateAll(and(isNull(calls.finishedAt), where), ended(outcome));
  }

  async remove(id: string, condition?: SQL): Promise<void> {
    await this.app.db.delete(calls).where(and(eq(calls.id, id), condition));
  }

  /** Waits a moment for a very recent id, since a read may be answered before its row is written. */
  async find(id: string): Promise<CallRow | undefined> {
    const mayBeOnItsWay = (): boolean =>
      id > firstIdAt("call", Date.now() - ROW_DUE_MS) &&
      id < firstIdAt("call", Date.now() + WRITE_BEHIND_MS);

    while (true) {
      const [call] = await this.app.db.select().from(calls).where(eq(calls.id, id));
      if (call || !mayBeOnItsWay()) return call;

      await Bun.sleep(WRITE_BEHIND_MS);
    }
  }

  /** Waits until the call ends or needs a person, on whichever server it runs. Returns undefined if it is deleted. */
  async whileRunning(call: CallRow): Promise<CallRow | undefined> {
    const { db, bus, tasks } = this.app;
    if (!isBusy(call)) return call;

    for await (const _ of bus.watch(CALL_CHANGED, call.id, POLL_MS, tasks.signal)) {
      const [current] = await db.select().from(calls).where(eq(calls.id, call.id));
      if (!current || !isBusy(current)) return current;
    }

    return call;
  }

  /** Makes sure that the call has a row. */
  private async flush(id: string): Promise<void> {
    const deferred = this.deferred.get(id);

    if (deferred)
      await this.flushes.run(id, () => this.send(deferred, () => this.batcher.add(deferred.row)));
  }

  private async send(deferred: Deferred, insert: () => Promise<boolean>): Promise<void> {
    clearTimeout(deferred.timer);
    deferred.wasSent = true;

    if (!(await insert())) await this.requireScene(deferred.row);
    this.deferred.delete(deferred.row.id);
  }

  private async requireScene({ id, sceneId }: CallRow): Promise<void> {
    if (!(await findScene(this.app.db, sceneId)))
      throw notFound("call", id, "Its scene was deleted while it ran.");
  }

  private async insert(rows: CallRow[]): Promise<boolean[]> {
    const results = await insertCalls(this.app.db, rows);

    for (const [index, row] of rows.entries()) if (results[index]) await this.announce(row);

    return results;
  }

  private async announce(call: CallRow): Promise<void> {
    if (call.finishedAt) this.app.metrics?.callEnded(call);

    await this.onStatus(call);
    announceCall(this.app, call);
  }
}

export function ended({
  status,
  result,
  error,
}: Outcome): Partial<CallRow> & Pick<CallRow, "status"> {
  return { ...NOT_WAITING, status, result, error: error ?? null, finishedAt: new Date() };
}

function isBusy({ status, isCancelled }: CallRow): boolean {
  return status === "running" || (status === "awaiting_input" && isCancelled);
}
