import type { Config } from "../config";
import type { Keyring } from "../crypto/keyring";
import { loadKeyring } from "../crypto/keys";
import { deleteServers } from "../lifecycle/presence";
import type { Database, Db } from "./database";
import { appliedMigrations, refuseUnknownVersion } from "./migrations";

/** The data and its keys: all that a command needs when no server is running. */
export interface Store {
  config: Config;
  /** The base of every link and redirect. */
  publicUrl: string;
  db: Db;
  keyring: Keyring;
}

/** Opens and migrates the database. Whatever must be closed later is added to `cleanup`. */
export async function openStore(
  config: Config,
  publicUrl: string,
  cleanup: AsyncDisposableStack,
): Promise<{ store: Store; database: Database }> {
  const database = await openDatabase(config, cleanup);

  // Before the migrations, so that a start with the wrong key changes nothing.
  const keyring = await loadKeyring(config, database.db);
  await database.migrate();

  // Only one process can open the embedded database, so every server on record is dead.
  if (database.isExclusive) await deleteServers(database.db);

  return { store: { config, publicUrl, db: database.db, keyring }, database };
}

/** Opens the database and changes nothing in it. Data from a newer version is refused. */
export async function openDatabase(
  config: Config,
  cleanup: AsyncDisposableStack,
): Promise<Database> {
  const database = await connect(config);
  cleanup.defer(() => database.close());

  refuseUnknownVersion(describeDatabase(config), await appliedMigrations(database.db));

  return database;
}

/** Names the database, to begin a sentence. */
export function describeDatabase({ databaseUrl, dataDir }: Config): string {
  if (!databaseUrl) return `The database in ${dataDir}`;

  const { host, pathname } = new URL(databaseUrl);

  return `The database at ${host}${pathname}`;
}

/** Loads only the driver that is used: the embedded one is large. */
async function connect({ databaseUrl, dataDir }: Config): Promise<Database> {
  return databaseUrl
    ? (await import("./server")).openServerDatabase(databaseUrl)
    : (await import("./embedded")).openEmbeddedDatabase(dataDir);
}
