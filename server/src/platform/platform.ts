import { Bus } from "./bus/bus";
import { relayBus } from "./bus/relay";
import { Cache } from "./cache";
import type { Config } from "./config";
import { scheduleMaintenance } from "./db/maintenance";
import { openStore, type Store } from "./db/store";
import { newId } from "./ids";
import { Jobs } from "./jobs";
import { InFlight } from "./lifecycle/in-flight";
import { createHeartbeat, deleteServers, heartbeatMs } from "./lifecycle/presence";
import { Tasks } from "./lifecycle/tasks";
import { ConcurrencyLimits } from "./limits/concurrency";
import { RateLimits } from "./limits/rate-limits";
import { createLog, type Log } from "./log";
import type { Metrics } from "./metrics";
import { openRedis } from "./redis";

/** The services that features are built on. Each picks the ones that it uses. */
export interface Platform extends Store {
  log: Log;
  bus: Bus;
  jobs: Jobs;
  tasks: Tasks;
  inFlight: InFlight;
  isDatabaseDown(): boolean;
  rateLimits: RateLimits;
  concurrency: ConcurrencyLimits;
  /** Absent unless PATCHBAY_METRICS_TOKEN is set. */
  metrics?: Metrics;
  cache: Cache;

  /** This process, among the servers that share the database. */
  serverId: string;
}

/** Opens the platform. Whatever must be closed later is added to `cleanup`. */
export async function openPlatform(
  config: Config,
  { publicUrl, isWorker }: { publicUrl: string; isWorker: boolean },
  cleanup: AsyncDisposableStack,
): Promise<Platform> {
  const log = createLog(config.logLevel);
  const { store, database } = await openStore(config, publicUrl, cleanup);
  database.link?.watch(config.limits, log);

  const serverId = newId("srv");
  // If the database is down, the other servers notice the missing heartbeats instead.
  cleanup.defer(() =>
    deleteServers(store.db, serverId).catch((error: unknown) =>
      log.warn({ error }, "Could not deregister this server"),
    ),
  );

  const redis = config.redisUrl ? await openRedis(config.redisUrl, log, cleanup) : undefined;

  const tasks = new Tasks(log);
  const jobs = new Jobs(database, tasks, log, isWorker);

  await jobs.start();
  cleanup.defer(() => jobs.stop());
  cleanup.defer(() => tasks.stop());
  await tasks.repeat(
    "send a heartbeat",
    heartbeatMs(config.limits),
    createHeartbeat(store.db, config.limits, serverId, store.keyring),
  );

  if (database.isExclusive) scheduleMaintenance(store.db, tasks);

  const bus = new Bus();
  if (database.link) await relayBus(bus, database.link, tasks, serverId);

  const concurrency = new ConcurrencyLimits(config.limits, tasks.signal);
  const metrics = config.metricsToken
    ? cleanup.use(new (await import("./metrics")).Metrics(concurrency))
    : undefined;

  return {
    ...store,
    log,
    bus,
    jobs,
    tasks,
    inFlight: new InFlight(),
    isDatabaseDown: () => database.link?.isDown === true,
    rateLimits: new RateLimits(config.limits, redis),
    concurrency,
    metrics,
    cache: new Cache(redis),
    serverId,
  };
}
