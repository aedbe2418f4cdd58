import { Bus } from "./bus/bus";
import { relayBus } from "./bus/relay";
import { Cache } from "./cache";
import type { Config } from "./config";
import { openStore, type Store } from "./db/store";
import { keepUpEmbedded } from "./db/upkeep";
import { newId } from "./ids";
import { Queue } from "./jobs";
import { Holds } from "./lifecycle/in-flight";
import { createHeartbeat, forgetServers, heartbeatMs } from "./lifecycle/presence";
import { Tasks } from "./lifecycle/tasks";
import { Shares } from "./limits/concurrency";
import { RateLimits } from "./limits/rate-limits";
import { createLog, type Log } from "./log";
import { createLookups, type Lookups } from "./lookups";
import type { Metrics } from "./metrics";
import { openRedis } from "./redis";

/** What every feature stands on. Each feature's context extends it. */
export interface Platform extends Store {
  log: Log;
  bus: Bus;
  queue: Queue;
  tasks: Tasks;
  holds: Holds;
  isDatabaseAway(): boolean;
  rateLimits: RateLimits;
  shares: Shares;
  /** Absent unless PATCHBAY_METRICS_TOKEN is set. */
  metrics?: Metrics;
  cache: Cache;
  lookups: Lookups;
  /** This process, among the servers that share the database. */
  serverId: string;
}

/** Opens the platform. What must be closed again goes on `cleanup`. */
export async function openPlatform(
  config: Config,
  publicUrl: string,
  cleanup: AsyncDisposableStack,
): Promise<Platform> {
  const log = createLog(config.logLevel);
  const { store, database } = await openStore(config, publicUrl, cleanup);
  database.link?.watch(config.limits, log);

  const serverId = newId("srv");
  // If the database is away, the others notice this server's silence instead.
  cleanup.defer(() =>
    forgetServers(store.db, serverId).catch((error: unknown) =>
      log.warn({ error }, "Could not sign off"),
    ),
  );

  const redis = config.redisUrl ? await openRedis(config.redisUrl, log, cleanup) : undefined;

  const queue = await Queue.start(database, log);
  cleanup.defer(() => queue.stop());

  const tasks = new Tasks(log);
  cleanup.defer(() => tasks.stop());
  await tasks.repeat(
    "send a heartbeat",
    heartbeatMs(config.limits),
    createHeartbeat(store.db, config.limits, serverId, store.keyring),
  );

  if (database.isExclusive) keepUpEmbedded(store.db, tasks);

  const bus = new Bus();
  if (database.channel) await relayBus(bus, database.channel, tasks, serverId);

  const shares = new Shares(config.limits, tasks.signal);
  const metrics = config.metricsToken
    ? cleanup.use(new (await import("./metrics")).Metrics(shares))
    : undefined;

  return {
    ...store,
    log,
    bus,
    queue,
    tasks,
    holds: new Holds(),
    isDatabaseAway: () => database.link?.isAway === true,
    rateLimits: new RateLimits(config.limits, redis),
    shares,
    metrics,
    cache: new Cache(redis),
    lookups: createLookups(store.db),
    serverId,
  };
}
