import { Database as Sqlite } from "bun:sqlite";
import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { messageOf, setupError, systemCodeOf } from "../../lib/errors";

/**
 * Makes this process the folder's only user, since PGlite would let a second one corrupt it.
 * SQLite serves only as a portable file lock. The OS releases it however the process ends,
 * so a lock is never stale.
 */
export function lockDataDir(
  dataDir: string,
  ifBusy: string = `Another Patchbay is using the data folder ${dataDir}. Stop it, or set PATCHBAY_DATA_DIR to another folder.`,
): () => void {
  let lock: Sqlite | undefined;

  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    lock = new Sqlite(join(dataDir, "lock"));
    lock.run("pragma journal_mode = memory; begin exclusive");

    return () => lock?.close();
  } catch (thrown) {
    lock?.close();

    throw setupError(
      systemCodeOf(thrown) === "SQLITE_BUSY"
        ? ifBusy
        : `Cannot use ${dataDir} as the data folder (PATCHBAY_DATA_DIR): ${messageOf(thrown)}`,
    );
  }
}

/** Writes a file that only its owner can read, atomically and durably. */
export function writePrivateFile(path: string, text: string): void {
  const draft = `${path}.new`;

  writeFileSync(draft, text, { mode: 0o600, flush: true });
  renameSync(draft, path);
  syncFolder(dirname(path));
}

/** A rename is durable only once its folder is synced. Windows has no such call, and needs none. */
export function syncFolder(path: string): void {
  if (process.platform === "win32") return;

  const folder = openSync(path, "r");
  fsyncSync(folder);
  closeSync(folder);
}
