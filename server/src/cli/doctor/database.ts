import { constants, cpSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf } from "../../lib/errors";
import type { Config } from "../../platform/config";
import { keyIdOf } from "../../platform/crypto/keyring";
import { findKeys, keySourceOf } from "../../platform/crypto/keys";
import type { Database } from "../../platform/db/database";
import { type Inspection, inspectDatabase } from "../../platform/db/inspect";
import { knownMigrations, refuseUnknownVersion } from "../../platform/db/migrations";
import { lockDataDir } from "../../platform/lifecycle/data-dir";
import { askServer } from "../operator";
import { type Finding, fault, ok, warning } from "./finding";

const LARGEST_SKEW_MS = 2_000;
const TIMEOUT_MS = 30_000;

/** Returns a finding instead when the database cannot be inspected. */
export async function inspect(config: Config): Promise<Inspection | Finding> {
  const { databaseUrl, dataDir } = config;

  if (databaseUrl) {
    const { openServerDatabase } = await import("../../platform/db/server");

    return openServerDatabase(databaseUrl).then(inspectAndClose, (thrown: unknown) =>
      fault(`${messageOf(thrown)}. Start or upgrade PostgreSQL, or correct the setting.`),
    );
  }

  if (!existsSync(join(dataDir, "database"))) return ok("The first start will create it.");

  const answer = await Promise.race([
    askServer<Inspection>(config, "inspect", {}),
    Bun.sleep(TIMEOUT_MS).then(() =>
      fault("The server that has it open does not answer. Restart it."),
    ),
  ]);

  return answer ?? inspectCopy(dataDir);
}

/** Merely opening the embedded database writes to it. */
async function inspectCopy(dataDir: string): Promise<Inspection | Finding> {
  await using cleanup = new AsyncDisposableStack();
  const copy = mkdtempSync(join(tmpdir(), "patchbay-doctor-"));
  cleanup.defer(() => rmSync(copy, { recursive: true, force: true }));

  try {
    using lock = new DisposableStack();
    if (existsSync(join(dataDir, "lock"))) lock.defer(lockDataDir(dataDir));

    cpSync(join(dataDir, "database"), join(copy, "database"), {
      recursive: true,
      dereference: true,
      mode: constants.COPYFILE_FICLONE,
    });
  } catch (thrown) {
    return warning(`It was not checked, since no copy could be made. ${messageOf(thrown)}`);
  }

  const { openEmbeddedDatabase } = await import("../../platform/db/embedded");

  return await openEmbeddedDatabase(copy).then(inspectAndClose, (thrown: unknown) =>
    fault(`${messageOf(thrown).replaceAll(copy, dataDir)}. Restore a backup.`),
  );
}

function inspectAndClose(database: Database): Promise<Inspection> {
  return inspectDatabase(database.db).finally(() => database.close());
}

export function checkDatabase({ databaseUrl }: Config, stored: Inspection): Finding[] {
  const name = `${databaseUrl ? "PostgreSQL" : "The embedded PostgreSQL"} ${stored.version}`;
  const findings = [ok(`${name} answers.`), checkMigrations(stored.migrations)];

  return databaseUrl ? [...findings, checkClock(stored.clockAheadMs)] : findings;
}

function checkMigrations(applied: string[]): Finding {
  try {
    refuseUnknownVersion("It", applied);
  } catch (thrown) {
    return fault(messageOf(thrown));
  }

  const pending = knownMigrations().length - applied.length;

  if (applied.length === 0) return ok("It is empty, and the first start will create the tables.");

  return pending > 0
    ? warning(`Migrations that the next start will apply: ${pending}. Make a backup first.`)
    : ok("Every migration has been applied.");
}

function checkClock(aheadMs: number): Finding {
  if (Math.abs(aheadMs) <= LARGEST_SKEW_MS) return ok("Its clock agrees with this machine's.");

  const gap = `${Math.round(Math.abs(aheadMs) / 1000)} s ${aheadMs > 0 ? "ahead of" : "behind"}`;

  return warning(`Its clock is ${gap} this machine's, so things expire wrongly. Run NTP on both.`);
}

export function checkKeys(config: Config, stored: Inspection | undefined): Finding[] {
  const source = keySourceOf(config);
  const known = (findKeys(config) ?? []).map(keyIdOf);

  if (!stored) return [ok("No stored secrets were read, so there is nothing to compare.")];

  const missing = stored.keyIdsInUse.filter((id) => !known.includes(id));

  if (missing.length > 0) {
    return [
      fault(
        `Stored secrets need the key ${missing.join(", ")}, which is not in ${source}. Put it back from a backup: no server starts without it.`,
      ),
    ];
  }

  return stored.keyIdsInUse.some((id) => id !== known[0])
    ? [warning('Some secrets are under an older key. Run "patchbay keys rotate".')]
    : [ok(`The key of every stored secret is in ${source}.`)];
}
