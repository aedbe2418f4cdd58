import { type SQL, sql } from "drizzle-orm";
import manifest from "../../../../package.json";
import { setupError } from "../../lib/errors";
import type { Config } from "../config";
import { keyIdsInUse, keySourceOf } from "../crypto/keys";
import { type Db, queryRows } from "../db/database";
import { appliedMigrations } from "../db/migrations";
import { listSequences, listTables, prepareForCopying, TRANSIENT_TABLES } from "./catalogue";
import { FORMAT, type Header, type Progress, rowCountOf, type StoredTable } from "./format";
import { writeBackupFile } from "./write-file";

const BATCH_ROWS = 200;

/** A longer row is fetched by itself, which bounds the memory that a batch takes. */
const LONGEST_BATCHED_BYTES = 65_536;

/** Writes a consistent snapshot of the database, at whatever schema version it has. It only reads. */
export function dumpDatabase(
  config: Config,
  db: Db,
  file: string,
  progress: Progress,
): Promise<Header> {
  return db.transaction(
    async (tx) => {
      await prepareForCopying(tx);

      const header = await describe(config, tx);
      await writeBackupFile(file, header, allRows(tx, header, progress));

      return header;
    },
    { isolationLevel: "repeatable read", accessMode: "read only" },
  );
}

async function describe(config: Config, tx: Db): Promise<Header> {
  const migrations = await appliedMigrations(tx);

  if (migrations.length === 0) {
    throw setupError(
      "This database has no Patchbay data. Use the server's PATCHBAY_DATA_DIR or DATABASE_URL.",
    );
  }

  const tables: StoredTable[] = [];

  for (const { name, columns } of await listTables(tx)) {
    if (TRANSIENT_TABLES.includes(name)) continue;

    const [{ count }] = await queryRows<{ count: string }>(
      tx,
      sql`select count(*)::text as count from only ${sql.identifier(name)}`,
    );
    tables.push({ name, columns: columns.map((column) => column.name), rows: Number(count) });
  }

  return {
    patchbayBackup: FORMAT,
    version: manifest.version,
    createdAt: new Date().toISOString(),
    migrations,
    keyIds: await keyIdsInUse(tx),
    keySource: keySourceOf(config),
    tables,
    sequences: await listSequences(tx),
  };
}

async function* allRows(tx: Db, header: Header, progress: Progress): AsyncGenerator<string[]> {
  const total = rowCountOf(header);
  let done = 0;

  for (const table of header.tables) {
    for await (const lines of rowsOf(tx, table)) {
      yield lines;

      done += lines.length;
      progress("Writing", done, total);
    }
  }
}

async function* rowsOf(tx: Db, table: StoredTable): AsyncGenerator<string[]> {
  const from = sql`only ${sql.identifier(table.name)}`;
  const line = lineOf(table);

  // The offset keeps the planner from computing each line twice.
  await tx.execute(
    sql`declare backup no scroll cursor for
        select tuple::text, case when octet_length(line) <= ${sql.raw(String(LONGEST_BATCHED_BYTES))} then line end as line
        from (select ctid as tuple, ${line} as line from ${from} offset 0) as lines`,
  );

  while (true) {
    const rows = await queryRows<{ tuple: string; line: string | null }>(
      tx,
      sql.raw(`fetch ${BATCH_ROWS} from backup`),
    );
    if (rows.length === 0) break;

    yield rows.flatMap((row) => row.line ?? []);

    for (const { tuple } of rows.filter((row) => row.line === null)) {
      const [long] = await queryRows<{ line: string }>(
        tx,
        sql`select ${line} as line from ${from} where ctid = ${tuple}::text::tid`,
      );
      yield [long.line];
    }
  }

  await tx.execute(sql`close backup`);
}

function lineOf({ columns }: StoredTable): SQL {
  const values = columns.map((name) => sql`${sql.identifier(name)}::text`);

  return sql`to_json(array[${sql.join(values, sql`, `)}])::text`;
}
