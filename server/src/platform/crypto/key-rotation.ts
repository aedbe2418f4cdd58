import { randomBytes } from "node:crypto";
import { setImmediate as nextTurn } from "node:timers/promises";
import { sql } from "drizzle-orm";
import { PatchbayError } from "../../lib/errors";
import { type Db, queryRows } from "../db/database";
import type { Store } from "../db/store";
import { liveServers } from "../lifecycle/presence";
import { type Keyring, keyIdOf } from "./keyring";
import {
  keyIdsInUse,
  keySourceOf,
  listSealedColumns,
  type SealedColumn,
  writeKeyFile,
} from "./keys";

export interface Rotation {
  /** The key that is now used to encrypt. */
  keyId: string;
  resealed: number;
  /** Rows whose secret could not be decrypted, and was left as it was. */
  unreadable: string[];
  /** Keys that no stored secret needs any more. */
  unusedKeyIds: string[];
  /** Where the keys are kept. */
  source: string;
}

const BATCH = 200;

/**
 * Encrypts every stored secret again under the first key. A generated key is replaced first.
 * Each row is changed by itself and no key is ever dropped, so stopping at any point loses nothing.
 *
 * `expectedKeyId` is the first key in the environment of the command that asked, if it sets any.
 */
export async function rotateKeys(store: Store, expectedKeyId?: string): Promise<Rotation> {
  const { config, db, keyring } = store;

  if (expectedKeyId && expectedKeyId !== keyring.keyIds[0]) throw notEverywhere(expectedKeyId);

  if (config.secretKeys) await requireEverywhere(store);
  else addGeneratedKey(store);

  const unreadable: string[] = [];
  let resealed = 0;
  for (const column of await listSealedColumns(db))
    resealed += await resealColumn(db, keyring, column, unreadable);

  const [keyId, ...older] = keyring.keyIds;
  const inUse = await keyIdsInUse(db);

  return {
    keyId,
    resealed,
    unreadable,
    unusedKeyIds: older.filter((id) => !inUse.includes(id)),
    source: keySourceOf(config),
  };
}

/** The key is on disk before anything is sealed with it. */
function addGeneratedKey({ config, keyring }: Store): void {
  const keys = [randomBytes(32), ...keyring.keys];

  writeKeyFile(config, keys);
  keyring.keys = keys;
}

/** A server that lacks the key could not read the result, and one that seals with another would undo it. */
async function requireEverywhere({ config, db, keyring }: Store): Promise<void> {
  const [keyId] = keyring.keyIds;

  if ((await liveServers(db, config.limits)).some(({ keyIds }) => keyIds[0] !== keyId))
    throw notEverywhere(keyId);
}

function notEverywhere(keyId: string): PatchbayError {
  return new PatchbayError(
    "conflict",
    `A running server does not encrypt with the key ${keyId}. Restart every server with that key first in PATCHBAY_SECRET_KEYS and the old ones after it, then run this again. Nothing was changed.`,
  );
}

async function resealColumn(
  db: Db,
  keyring: Keyring,
  sealed: SealedColumn,
  unreadable: string[],
): Promise<number> {
  const [table, column] = [sql.identifier(sealed.table), sql.identifier(sealed.column)];
  let resealed = 0;
  let after = "";

  while (true) {
    const rows = await queryRows<{ id: string; envelope: string }>(
      db,
      sql`select id, ${column} as envelope from ${table}
          where id > ${after} and split_part(${column}, '.', 2) <> ${keyIdOf(keyring.keys[0])}
          order by id limit ${BATCH}`,
    );
    if (rows.length === 0) return resealed;

    for (const { id, envelope } of rows) {
      after = id;

      const fresh = tryToReseal(keyring, id, envelope);
      if (!fresh) {
        unreadable.push(id);
        continue;
      }

      // If the row was written meanwhile, it has the new key already and a newer secret.
      await db.execute(
        sql`update ${table} set ${column} = ${fresh} where id = ${id} and ${column} = ${envelope}`,
      );
      resealed++;

      // The embedded database never yields to the event loop, so requests would starve.
      await nextTurn();
    }
  }
}

function tryToReseal(keyring: Keyring, id: string, envelope: string): string | undefined {
  try {
    return keyring.seal(id, keyring.open(id, envelope));
  } catch (thrown) {
    if (thrown instanceof PatchbayError) return undefined;
    throw thrown;
  }
}
