import { sql } from "drizzle-orm";
import { PatchbayError, setupError } from "../../lib/errors";
import type { Config } from "../config";
import { keyFileOf, keySourceOf, missingKeyIds } from "../crypto/keys";
import type { Db } from "../db/database";
import {
  appliedMigrations,
  knownMigrations,
  MIGRATION_LOCK,
  type Migration,
  migrate,
  refuseUnknownVersion,
} from "../db/migrations";
import { describeDatabase, openDatabase } from "../db/store";
import { liveServers } from "../lifecycle/presence";
import { listTables, prepareForCopying } from "./catalogue";
import { type Header, type Progress, rowCountOf } from "./format";
import { loadRows } from "./load";
import { readHeader, readRows } from "./read-file";

export interface Restored {
  header: Header;
  /** How many migrations were applied to its data. */
  upgrades: number;
  /** Tables that shared the original's schema, and are not Patchbay's. */
  leftOut: string[];
}

/** Fills an empty install from a backup, in one transaction. The file is checked before the install is opened. */
export async function restoreBackup(
  config: Config,
  file: string,
  progress: Progress,
  migrations: Migration[] = knownMigrations(),
): Promise<Restored> {
  const header = await readHeader(file);

  // First, so that damage to the header is not mistaken for another version or another key.
  await checkIntact(file, header, progress);
  refuseUnknownVersion(file, header.migrations, migrations);
  requireKeys(config, header);

  await using cleanup = new AsyncDisposableStack();
  const { db, isExclusive } = await openDatabase(config, cleanup);

  const leftOut = await db.transaction(async (tx) => {
    await prepareForCopying(tx);

    // A server that starts meanwhile waits here, and then finds all of the data.
    await tx.execute(sql`select pg_advisory_xact_lock(${MIGRATION_LOCK})`);
    await requireEmpty(config, tx, isExclusive);

    await migrate(tx, migrations.slice(0, header.migrations.length));
    const unknown = await loadRows(tx, file, header, progress);
    await migrate(tx, migrations);

    return unknown;
  });

  return { header, upgrades: migrations.length - header.migrations.length, leftOut };
}

async function checkIntact(file: string, header: Header, progress: Progress): Promise<void> {
  const total = rowCountOf(header);
  let done = 0;

  for await (const { lines } of readRows(file, header)) {
    done += lines.length;
    progress("Checking", done, total);
  }
}

function requireKeys(config: Config, { keyIds, keySource }: Header): void {
  const missing = missingKeyIds(config, keyIds);
  if (missing.length === 0) return;

  const remedy = config.secretKeys
    ? "Add it to PATCHBAY_SECRET_KEYS, with commas between the keys"
    : `Put it in ${keyFileOf(config)}, or in PATCHBAY_SECRET_KEYS`;

  throw setupError(
    `The backup's secrets need the key ${missing.join(", ")}, which ${keySourceOf(config)} does not have. Where the backup was made, it was in ${keySource}. ${remedy}. Nothing was changed.`,
  );
}

async function requireEmpty(config: Config, tx: Db, isExclusive: boolean): Promise<void> {
  if ((await listTables(tx)).length === 0 && (await appliedMigrations(tx)).length === 0) return;

  // The tables may be another program's, with no record of servers among them.
  const live = isExclusive
    ? []
    : await tx.transaction((inner) => liveServers(inner, config.limits)).catch(() => []);
  const state = live.length > 0 ? "is in use by a running server" : "is not empty";
  const target = isExclusive
    ? "Set PATCHBAY_DATA_DIR to a new folder"
    : "Create a new database, and name it in DATABASE_URL";

  throw new PatchbayError(
    "conflict",
    `${describeDatabase(config)} ${state}. A backup is restored only where no server has ever started. ${target}. Nothing was changed.`,
  );
}
