import { type SQL, sql } from "drizzle-orm";
import { fromDrizzle, PgBoss, type Queue as QueueSettings, type WorkOptions } from "pg-boss";
import { type Database, type Db, queryRows } from "./database";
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

/** Durable background work, in the same database as the data that it is about. */
export class Queue {
  private constructor(private readonly boss: PgBoss) {}

  static async start(database: Database, log: Log): Promise<Queue> {
    const boss = new PgBoss({ ...database.queueOptions, useListenNotify: true, schedule: false });
    boss.on("error", (error) => log.error({ error }, "The queue failed"));

    await boss.start();
    for (const [name, settings] of Object.entries(QUEUES)) {
      await boss.createQueue(name, { notify: true, deleteAfterSeconds: 3600, ...settings });
    }

    return new Queue(boss);
  }

  /** The job exists if, and only if, the transaction commits. */
  async send<Name extends keyof Jobs>(
    tx: Db,
    name: Name,
    data: Jobs[Name],
    singletonKey?: string,
  ): Promise<void> {
    const execute = (query: SQL): Promise<unknown[]> => queryRows(tx, query);

    await this.boss.send(name, data, { singletonKey, db: fromDrizzle({ execute }, sql) });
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

  stop(): Promise<void> {
    return this.boss.stop({ timeout: 5_000 });
  }
}
