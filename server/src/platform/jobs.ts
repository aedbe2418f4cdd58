import { type SQL, sql } from "drizzle-orm";
import { fromDrizzle, PgBoss, type Queue, type SendOptions, type WorkOptions } from "pg-boss";
import { SingleFlight } from "../lib/single-flight";
import { type Database, type Db, queryRows } from "./db/database";
import { isOutage } from "./db/outage";
import type { Tasks } from "./lifecycle/tasks";
import type { Log } from "./log";

/** A kind of background job. The feature that handles it defines it, with the type of its data. */
export class Job<Data extends object> {
  declare readonly data: Data;

  constructor(
    readonly name: string,
    readonly settings: Omit<Queue, "name"> = {},
  ) {}
}

export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;

const STOP_POLL_MS = 100;

/** Background work that one server of the cluster does. pg-boss keeps it in the same database as the data. */
export class Jobs {
  private readonly boss: PgBoss;
  private readonly handled: string[] = [];

  constructor(
    private readonly database: Database,
    private readonly tasks: Tasks,
    log: Log,
    /** False in a process that serves one command, and leaves all jobs to the servers. */
    readonly isWorker: boolean,
  ) {
    this.boss = new PgBoss({
      ...database.queueOptions,
      useListenNotify: true,
      schedule: false,
      // Servers have their own heartbeat, and this one walks the whole heap each time.
      registerInstance: false,
      maintenanceIntervalSeconds: 600,
    });
    this.boss.on("error", (error) => log.error({ error }, "The queue failed"));
  }

  async start(): Promise<void> {
    await this.boss.start();
  }

  /** The job exists if, and only if, the transaction commits. */
  async send<Data extends object>(
    tx: Db,
    { name }: Job<Data>,
    data: Data,
    options: Pick<SendOptions, "singletonKey" | "singletonSeconds" | "startAfter"> = {},
  ): Promise<void> {
    const execute = (query: SQL): Promise<unknown[]> => queryRows(tx, query);

    await this.boss.send(name, data, { ...options, db: fromDrizzle({ execute }, sql) });
  }

  /** Creates the job's queue, and handles its jobs. It must come before the first `send`. */
  async work<Data extends object>(
    { name, settings }: Job<Data>,
    handle: (data: Data) => Promise<void>,
    options: WorkOptions = {},
  ): Promise<void> {
    await this.boss.createQueue(name, { notify: true, deleteAfterSeconds: 3600, ...settings });
    if (!this.isWorker) return;

    this.handled.push(name);
    await this.boss.work<Data>(
      name,
      { batchSize: 20, burstWhenBatchFull: true, notifyPollingIntervalSeconds: 2, ...options },
      async (jobs) => void (await Promise.all(jobs.map((job) => handle(job.data)))),
    );
  }

  /**
   * Runs `work` once per interval in the whole cluster, and when a server starts. Every server offers a
   * job, and pg-boss keeps one per time slot, so there is no leader to lose. A failed run is not retried.
   */
  every(name: string, intervalMs: number, work: () => Promise<unknown>): void {
    const { database, tasks } = this;
    if (!this.isWorker) return;

    // An embedded database has one server, and a job every few seconds would only fill its disk.
    if (database.isExclusive && intervalMs < MINUTE_MS)
      return void tasks.repeat(name, intervalMs, work);

    const seconds = Math.ceil(intervalMs / 1000);
    const job = new Job(name.replaceAll(" ", "-"), { retryLimit: 0, deleteAfterSeconds: seconds });
    const flight = new SingleFlight<void>();
    const run = async (): Promise<void> =>
      tasks.signal.aborted ? undefined : flight.run(name, () => tasks.run(name, work));
    // A notification wakes the worker. It polls only in case that is lost.
    const pollSeconds = Math.min(seconds, 60);
    const polling = {
      pollingIntervalSeconds: pollSeconds,
      notifyPollingIntervalSeconds: pollSeconds,
    };
    let hasStarted = false;

    void tasks.repeat(`schedule the job to ${name}`, seconds * 1000, async () => {
      if (tasks.draining.aborted) return;
      if (hasStarted) return this.send(database.db, job, {}, { singletonSeconds: seconds });

      await this.work(job, run, polling);
      hasStarted = true;

      // Outside the time slots, so that a restart with new settings takes effect at once.
      await this.send(database.db, job, {});
    });
  }

  /** Leaves the jobs to the other servers. */
  async stopTaking(): Promise<void> {
    for (const name of this.handled) await this.boss.offWork(name, { wait: false });
  }

  /** It does not wait for a database that is down, since there is nothing that it must save. */
  async stop(): Promise<void> {
    let isStopped = false;
    const stopping = this.boss.stop({ timeout: 5_000 }).finally(() => {
      isStopped = true;
    });

    try {
      do await Promise.race([stopping, Bun.sleep(STOP_POLL_MS)]);
      while (!isStopped && !this.database.link?.isDown);
    } catch (thrown) {
      if (!isOutage(thrown)) throw thrown;
    }
  }
}
