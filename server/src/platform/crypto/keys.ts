import { randomBytes } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { sql } from "drizzle-orm";
import { setupError } from "../../lib/errors";
import type { Config } from "../config";
import { type Db, queryRows } from "../db/database";
import { writePrivateFile } from "../lifecycle/data-dir";
import { KEYS, parseSetting } from "../setting-kinds";
import { Keyring, keyIdOf } from "./keyring";

export interface SealedColumn {
  table: string;
  column: string;
}

/** Asks the database itself, so that it works before migrations and misses no new table. */
export function listSealedColumns(db: Db): Promise<SealedColumn[]> {
  return queryRows(
    db,
    sql`select table_name as "table", column_name as "column" from information_schema.columns
        where table_schema = current_schema() and starts_with(column_name, 'sealed_')
        order by 1, 2`,
  );
}

/** Finds the keys, and refuses to start unless they can decrypt everything that is stored. */
export async function loadKeyring(config: Config, db: Db): Promise<Keyring> {
  const file = keyFileOf(config);
  const keys = findKeys(config);

  const known = (keys ?? []).map(keyIdOf);
  const missing = (await keyIdsInUse(db)).filter((id) => !known.includes(id));

  if (missing.length > 0) {
    const cause = keys
      ? `${keySourceOf(config)} does not have it (it has ${known.join(", ")})`
      : `${file} is missing or empty`;

    throw setupError(
      `Stored secrets were encrypted with the key ${missing.join(", ")}, but ${cause}. Add that key to PATCHBAY_SECRET_KEYS; a generated one is kept in ${file}. Nothing was changed.`,
    );
  }

  if (keys) return new Keyring(keys);

  const generated = [randomBytes(32)];
  writeKeyFile(config, generated);

  return new Keyring(generated);
}

export function findKeys(config: Config): Buffer[] | undefined {
  const file = keyFileOf(config);

  return (
    config.secretKeys ??
    (existsSync(file) ? parseSetting(file, readFileSync(file, "utf8"), KEYS) : undefined)
  );
}

/** Those of `keyIds` that these settings have no key for. */
export function missingKeyIds(config: Config, keyIds: string[]): string[] {
  const known = (findKeys(config) ?? []).map(keyIdOf);

  return keyIds.filter((id) => !known.includes(id));
}

/** Where the keys are kept. */
export function keySourceOf(config: Config): string {
  return config.secretKeys ? "PATCHBAY_SECRET_KEYS" : keyFileOf(config);
}

export function keyFileOf({ dataDir }: Config): string {
  return join(dataDir, "secret.key");
}

export function writeKeyFile(config: Config, keys: Buffer[]): void {
  writePrivateFile(keyFileOf(config), keys.map((key) => `${key.toString("base64")}\n`).join(""));
}

export async function keyIdsInUse(db: Db): Promise<string[]> {
  const ids = new Set<string>();

  for (const { table, column } of await listSealedColumns(db)) {
    const rows = await queryRows<{ id: string }>(
      db,
      sql`select distinct split_part(${sql.identifier(column)}, '.', 2) as id from ${sql.identifier(table)}
          where ${sql.identifier(column)} is not null`,
    );
    for (const { id } of rows) ids.add(id);
  }

  return [...ids];
}
