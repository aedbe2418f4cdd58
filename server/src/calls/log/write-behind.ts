import { sql } from "drizzle-orm";
import { announceCall } from "../../events/scene-events";
import { Batcher } from "../../platform/db/batcher";
import { type Db, queryRows } from "../../platform/db/database";
import type { CallRow } from "../../platform/db/schema/calls";
import type { Platform } from "../../platform/platform";

/** How long the rows of answered reads are gathered. */
export const BEHIND_MS = 50;

/** So many reads ending within that time, 500 a second, make a rush. */
const RUSH = 25;

/** A database that is this many rows behind makes callers wait again. */
const LONGEST_BACKLOG = 2_000;

/**
 * Stores the rows of read-only calls, many in one statement. A caller waits for its row, except in a
 * rush: then the wait would leave the server idle, and the batches small.
 */
export class ReadLog {
  private readonly awaited = new Batcher((rows: CallRow[]) => this.insert(rows));
  private readonly answered: CallRow[] = [];
  private backlog = 0;
  private pace = { since: 0, reads: 0, wasRush: false };

  constructor(private readonly app: Platform) {}

  /** Gives false for a call whose scene has been deleted. */
  store(row: CallRow): Promise<boolean> {
    return this.awaited.add(row);
  }

  /** In a rush it takes the row of an ended call, and gives true. A stop waits for such rows. */
  storeSoon(row: CallRow): boolean {
    if (!this.isRush() || this.backlog >= LONGEST_BACKLOG) return false;

    this.backlog++;
    if (this.answered.push(row) === 1)
      void this.app.tasks.run("store the rows of answered reads", () => this.catchUp());

    return true;
  }

  private isRush(): boolean {
    const now = performance.now();
    const { since, reads } = this.pace;

    if (now - since > BEHIND_MS)
      this.pace = { since: now, reads: 0, wasRush: reads / (now - since) >= RUSH / BEHIND_MS };

    this.pace.reads++;

    return this.pace.wasRush;
  }

  private async catchUp(): Promise<void> {
    await Bun.sleep(BEHIND_MS);

    const rows = this.answered.splice(0);
    let attempts = 0;

    try {
      await this.app.tasks.outlast(() => this.insert(rows, attempts++ > 0));
    } finally {
      this.backlog -= rows.length;
    }
  }

  private async insert(rows: CallRow[], isRetry = false): Promise<boolean[]> {
    const living = await insertAll(this.app.db, rows, isRetry);
    for (const row of rows) if (living.has(row.sceneId)) announceCall(this.app, row);

    return rows.map(({ sceneId }) => living.has(sceneId));
  }
}

/**
 * One statement with one parameter, however many rows. Their JSON goes as text, since PostgreSQL
 * would refuse some of its escapes while taking the parameter apart. It gives the scenes that exist.
 */
async function insertAll(db: Db, rows: CallRow[], isRetry: boolean): Promise<Set<string>> {
  const asText = (value: unknown): string | null => (value === null ? null : JSON.stringify(value));

  const records = rows.map((row) => ({
    id: row.id,
    scene: row.sceneId,
    kind: row.callerKind,
    caller: row.callerId,
    person: row.personId,
    provider: row.provider,
    tool: row.tool,
    account: row.accountId,
    name: row.accountName,
    status: row.status,
    server: row.serverId,
    input: JSON.stringify(row.input),
    assets: JSON.stringify(row.assets),
    result: asText(row.result),
    error: asText(row.error),
    began: row.createdAt.getTime(),
    ended: row.finishedAt?.getTime(),
  }));

  const living = await queryRows<{ id: string }>(
    db,
    sql`with given as (
          select * from json_to_recordset(${JSON.stringify(records)}::text::json) as given(
            id text, scene text, kind text, caller text, person text, provider text, tool text,
            account text, name text, status text, server text,
            input text, assets text, result text, error text, began float8, ended float8)
        ), living as (
          select id from scenes where id in (select scene from given) order by id for key share
        ), written as (
          insert into calls (id, scene_id, caller_kind, caller_id, person_id, provider, tool,
            account_id, account_name, status, server_id, read_only,
            input, assets, result, error, created_at, started_at, finished_at)
          select id, scene, kind, caller, person, provider, tool, account, name, status, server, true,
            input::json, assets::json, result::json, error::json,
            to_timestamp(began / 1000), to_timestamp(began / 1000), to_timestamp(ended / 1000)
          from given where scene in (select id from living)
          ${isRetry ? sql`on conflict do nothing` : sql``}
        )
        select id from living`,
  );

  return new Set(living.map(({ id }) => id));
}
