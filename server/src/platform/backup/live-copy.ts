/**
 * Copies the embedded database while its server keeps running. A transaction held open for a whole
 * backup would block its only connection, so this is PostgreSQL's online backup: the files are copied as
 * they change, and whoever opens the copy replays the write-ahead log, which makes it consistent.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { copyFile, mkdir, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { sql } from "drizzle-orm";
import { messageOf, PatchbayError, setupError, systemCodeOf } from "../../lib/errors";
import type { Config } from "../config";
import { queryRows } from "../db/database";
import type { Store } from "../db/store";

const LOG = "pg_wal";
const CONTROL_FILE = join("global", "pg_control");
const ALREADY_STARTED = "55000";
const SEGMENT = /^[0-9A-F]{24}$/;

/** The data folder of the copy. The backup command locks its parent folder, and removes it afterwards. */
export function copyFolderOf({ dataDir }: Config): string {
  return join(dataDir, "backup", "copy");
}

export async function copyLiveDatabase({ config, db }: Store): Promise<void> {
  if (config.databaseUrl)
    throw new PatchbayError("conflict", "This server does not use the embedded database.");

  const source = join(config.dataDir, "database");
  const target = join(copyFolderOf(config), "database");

  const [{ first }] = await queryRows<{ first: string }>(
    db,
    sql`select pg_walfile_name(pg_backup_start('patchbay backup', true)) as first`,
  ).catch((thrown: unknown) => {
    if (!(thrown instanceof Error) || systemCodeOf(thrown.cause) !== ALREADY_STARTED) throw thrown;

    throw new PatchbayError(
      "conflict",
      "The server is still copying for an earlier backup. Run this again in a moment.",
    );
  });

  const stop = (): Promise<{ last: string; label: string }[]> =>
    queryRows(
      db,
      sql`select pg_walfile_name(lsn) as last, labelfile as label from pg_backup_stop(false)`,
    );

  try {
    await copyFiles(source, target).catch(async (thrown: unknown) => {
      await stop();
      throw thrown;
    });

    const [{ last, label }] = await stop();

    for (const name of await readdir(join(source, LOG))) {
      if (SEGMENT.test(name) && name >= first && name <= last)
        await copyFile(join(source, LOG, name), join(target, LOG, name));
    }

    // With this, a copy that lacks any of the log refuses to open.
    writeFileSync(join(target, "backup_label"), label);
  } catch (thrown) {
    throw setupError(`Cannot copy the database to ${target}: ${messageOf(thrown)}`);
  }
}

async function copyFiles(source: string, target: string): Promise<void> {
  await rm(target, { recursive: true, force: true });
  await copyFolder(source, target);

  // Replaying the log cannot repair this file. The database runs on this thread, so a synchronous copy is consistent.
  writeFileSync(join(target, CONTROL_FILE), readFileSync(join(source, CONTROL_FILE)));
}

async function copyFolder(source: string, target: string): Promise<void> {
  await mkdir(target, { recursive: true, mode: 0o700 });

  for (const entry of await readdir(source, { withFileTypes: true })) {
    const [from, to] = [join(source, entry.name), join(target, entry.name)];

    if (entry.name === LOG) await mkdir(to);
    else if (entry.isDirectory()) await copyFolder(from, to);
    else await copyFile(from, to).catch(ignoreRemoved);
  }
}

/** A file may be deleted during the copy. The write-ahead log records that. */
function ignoreRemoved(thrown: unknown): void {
  if (systemCodeOf(thrown) !== "ENOENT") throw thrown;
}
