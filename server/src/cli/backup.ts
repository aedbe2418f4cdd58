/** `patchbay backup` and `patchbay restore`. */
import { existsSync, rmSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { PatchbayError } from "../lib/errors";
import { formatCount } from "../lib/text/text";
import { dumpDatabase } from "../platform/backup/dump";
import { type Header, type Progress, rowCountOf } from "../platform/backup/format";
import { copyFolderOf } from "../platform/backup/live-copy";
import { restoreBackup } from "../platform/backup/restore";
import { checkDestination } from "../platform/backup/write-file";
import { type Config, readConfig } from "../platform/config";
import { keySourceOf, missingKeyIds } from "../platform/crypto/keys";
import { describeDatabase, openDatabase } from "../platform/db/store";
import { lockDataDir } from "../platform/lifecycle/data-dir";
import { askServer, noData } from "./operator";
import { printable } from "./printable";
import { showProgress } from "./progress";

const COLLECT_MS = 500;

export async function backupCommand(path: string): Promise<void> {
  const config = readConfig(process.env);
  const file = resolve(path);
  await checkDestination(file);

  await using cleanup = new AsyncDisposableStack();
  const progress = betweenBatches(cleanup.use(showProgress()).report);

  const source = config.databaseUrl ? config : await readableData(config, cleanup);
  const { db } = await openDatabase(source, cleanup);
  const header = await dumpDatabase(config, db, file, progress);

  console.log(
    `Wrote ${describeRows(header)} to ${file} (${formatCount(statSync(file).size)} bytes).`,
  );
  if (header.keyIds.length > 0) console.log(describeKeys(config, header));
}

export async function restoreCommand(path: string): Promise<void> {
  const config = readConfig(process.env);

  using display = showProgress();
  const { header, upgrades, leftOut } = await restoreBackup(
    config,
    resolve(path),
    betweenBatches(display.report),
  );

  const lines = [
    `${describeDatabase(config)} now holds the backup of ${header.createdAt}, which has ${describeRows(header)}.`,
    upgrades > 0 && `It was made by version ${header.version}, and has been upgraded.`,
    leftOut.length > 0 &&
      `These tables are not Patchbay's, and were left out: ${leftOut.join(", ")}.`,
    header.keyIds.length > 0 &&
      `Its secrets need the key ${header.keyIds.join(", ")}, which is in ${keySourceOf(config)}. Start the server with these same settings.`,
  ];

  console.log(printable(lines.filter(Boolean).join("\n")));
}

/** Only one process can open the embedded database, so a running server is asked for a copy. */
async function readableData(config: Config, cleanup: AsyncDisposableStack): Promise<Config> {
  if (!existsSync(join(config.dataDir, "database"))) throw noData(config);

  const copy = copyFolderOf(config);
  cleanup.defer(lockDataDir(dirname(copy), `Another backup of ${config.dataDir} is running.`));
  cleanup.defer(() => rmSync(copy, { recursive: true, force: true }));

  console.error("Taking a snapshot");

  return (await askServer(config, "copy-database", {})) ? { ...config, dataDir: copy } : config;
}

/** A signal becomes an error at the next batch, so temporary files are removed. A second one kills. */
function betweenBatches(report: Progress): Progress {
  let isStopped = false;
  let collectedAt = performance.now();

  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.once(signal, () => {
      isStopped = true;
    });
  }

  return (step, done, total) => {
    if (isStopped) throw new PatchbayError("interrupted", "Stopped. Nothing was changed.");

    // Without this, the garbage collector lets a gigabyte of finished batches pile up.
    if (performance.now() - collectedAt >= COLLECT_MS) {
      Bun.gc(true);
      collectedAt = performance.now();
    }

    report(step, done, total);
  };
}

function describeRows(header: Header): string {
  return `${formatCount(rowCountOf(header))} rows of ${header.tables.length} tables`;
}

function describeKeys(config: Config, { keyIds, keySource }: Header): string {
  const missing = missingKeyIds(config, keyIds);
  const need = `The keys are not in the backup. Restoring it needs the key ${keyIds.join(", ")}`;

  return missing.length === 0
    ? `${need}, which is in ${keySource}. Keep a copy of that, separately from the backup.`
    : `${need}, and ${keySource} does not have ${missing.join(", ")}. Look in the server's PATCHBAY_SECRET_KEYS, and keep a copy.`;
}
