import { Bus } from "./bus";
import type { Config } from "./config";
import type { Database, Db } from "./database";
import { newId } from "./ids";
import type { Keyring } from "./keyring";
import { loadKeyring } from "./keys";
import { createLog, type Log } from "./log";
import { forgetServers, HEARTBEAT_MS, heartbeat } from "./presence";
import { Queue } from "./queue";
import { Tasks } from "./tasks";

/** What every feature stands on. Each feature's context extends it. */
export interface Platform {
  config: Config;
  log: Log;
  db: Db;
  keyring: Keyring;
  bus: Bus;
  queue: Queue;
  tasks: Tasks;
  /** This process, among the servers that share the database. */
  serverId: string;
}

/** Opens the platform. What must be closed again goes on `cleanup`. */
export async function openPlatform(
  config: Config,
  cleanup: AsyncDisposableStack,
): Promise<Platform> {
  const log = createLog(config.logLevel);

  const database = await openDatabase(config);
  cleanup.defer(() => database.close());
  const { db } = database;

  // Before the migrations, so that a start with the wrong key changes nothing.
  const keyring = await loadKeyring(config, db);
  await database.migrate();

  const serverId = newId("srv");
  if (database.isExclusive) await forgetServers(db);
  cleanup.defer(() => forgetServers(db, serverId));

  const queue = await Queue.start(database, log);
  cleanup.defer(() => queue.stop());

  const tasks = new Tasks(log);
  cleanup.defer(() => tasks.stop());
  await tasks.repeat("send a heartbeat", HEARTBEAT_MS, () => heartbeat(db, serverId));

  return { config, log, db, keyring, bus: new Bus(), queue, tasks, serverId };
}

/** Loads only the driver that is used: the embedded one is large. */
async function openDatabase({ databaseUrl, dataDir }: Config): Promise<Database> {
  return databaseUrl
    ? (await import("./database-server")).openServerDatabase(databaseUrl)
    : (await import("./database-embedded")).openEmbeddedDatabase(dataDir);
}
