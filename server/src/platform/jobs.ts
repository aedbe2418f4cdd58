import { type SQL, sql } from "drizzle-orm";
import {
  fromDrizzle,
  PgBoss,
  type Queue as QueueSettings,
  type SendOptions,
  type WorkOptions,
} from "pg-boss";
import { type Database, type Db, type Link, queryRows } from "./db/database";
import { isOutage } from "./db/outage";
import type { Log } from "./log";

/** Each queue, and what its jobs carry. */
interface Jobs {
  "chat-run": { chatId: string };
  "check-assets": { lane: string };
}

const QUEUES: Record<keyof Jobs, Omit<QueueSettings, "name">> = {
  "chat-run": {},
  // One job for each key. One that a dead server held is given up, and the next sweep sends another.
  "check-assets": { policy: "exclusive", retryLimit: 0, expireInSeconds: 120 },
};

const STOP_POLL_MS = 100;

/** Durable background work, in the same database as the data that it is about. */
export class Queue {
  private constructor(
    private readonly boss: PgBoss,
    private readonly link?: Link,
  ) {}

  static async start(database: Database, log: Log): Promise<Queue> {
    const boss = new PgBoss({ ...database.queueOptions, useListenNotify: true, schedule: false });
    boss.on("error", (error) => log.error({ error }, "The queue failed"));

    await boss.start();
    for (const [name, settings] of Object.entries(QUEUES)) {
      await boss.createQueue(name, { notify: true, deleteAfterSeconds: 3600, ...settings });
    }

    return new Queue(boss, database.link);
  }

  /** The job exists if, and only if, the transaction commits. */
  async send<Name extends keyof Jobs>(
    tx: Db,
    name: Name,
    data: Jobs[Name],
    options: Pick<SendOptions, "singletonKey" | "startAfter"> = {},
  ): Promise<void> {
    const execute = (query: SQL): Promise<unknown[]> => queryRows(tx, query);

    await this.boss.send(name, data, { ...options, db: fromDrizzle({ execute }, sql) });
  }

  async work<Name extends keyof Jobs>(
    name: Name,
    handle: (data: Jobs[Name]) => Promise<void>,
    options: WorkOptions = {},
  ): Promise<void> {
    await this.boss.work<Jobs[Name]>(
      name,
      { batchSize: 20, burstWhenBatchFull: true, notifyPollingIntervalSeconds: 2, ...options },
      async (jobs) => void (await Promise.all(jobs.map((job) => handle(job.data)))),
    );
  }

  /** Leaves the jobs to the other servers. */
  async stopTaking(): Promise<void> {
    for (const name of Object.keys(QUEUES)) await this.boss.offWork(name, { wait: false });
  }

  /** A database that is away would keep it waiting, and there is nothing that it must save. */
  async stop(): Promise<void> {
    let isStopped = false;
    const stopping = this.boss.stop({ timeout: 5_000 }).finally(() => {
      isStopped = true;
    });

    try {
      do await Promise.race([stopping, Bun.sleep(STOP_POLL_MS)]);
      while (!isStopped && !this.link?.isAway);
    } catch (thrown) {
      if (!isOutage(thrown)) throw thrown;
    }
  }
}
