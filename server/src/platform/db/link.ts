import { setTimeout as sleep } from "node:timers/promises";
import { drizzle } from "drizzle-orm/postgres-js";
import postgres, { type Options, type Sql } from "postgres";
import type { Limits } from "../config";
import type { Log } from "../log";
import type { Channel, Link } from "./database";

type Settings = Options<Record<string, never>>;

const CHANNEL = "patchbay";
const POOL_SIZE = 10;
const PROBE_MS = 500;

/** A wait is counted in this many timers, so that a stall of our own is not blamed on the database. */
const SLICES = 10;

export function connect(url: string, settings: Settings): Sql {
  return postgres(url, { connect_timeout: 5, backoff: 0.2, onnotice: () => {}, ...settings });
}

/**
 * The connections to a PostgreSQL server. One that has fallen silent would keep its queries waiting
 * for many minutes, so a connection of its own keeps asking. When that gets no answer the pool is
 * ended, which fails every query at once, and when it gets one again a new pool takes its place.
 */
export class DatabaseLink implements Channel, Link {
  /** Stands for whichever pool is current. */
  readonly client: Sql;
  isDown = false;

  private pool: Sql;
  private probe?: Sql;
  private listener?: Parameters<Channel["listen"]>;
  private readonly closed = new AbortController();

  constructor(private readonly url: string) {
    this.pool = connect(url, { max: POOL_SIZE });
    this.client = new Proxy(this.pool, {
      get: (_, name) => Reflect.get(this.pool, name),
      apply: (_, self, args) => Reflect.apply(this.pool, self, args),
    });
  }

  send(payload: string): Promise<unknown> {
    return this.pool.notify(CHANNEL, payload);
  }

  listen(...listener: Parameters<Channel["listen"]>): Promise<unknown> {
    this.listener = listener;

    return this.pool.listen(CHANNEL, ...listener);
  }

  /** Goes on until the link is closed. */
  watch(limits: Limits, log: Log): void {
    void this.renewPool(limits);
    void this.keepAsking(limits, log);
  }

  async close(): Promise<void> {
    this.closed.abort();
    await Promise.all([this.probe?.end({ timeout: 0 }), this.pool.end({ timeout: 5 })]);
  }

  private async keepAsking(limits: Limits, log: Log): Promise<void> {
    const { signal } = this.closed;

    while (!signal.aborted) {
      try {
        await this.ask(limits.databaseTimeoutMs);

        if (this.isDown && !signal.aborted) {
          await withinSlices(limits.databaseTimeoutMs, this.renewPool(limits));
          this.isDown = false;
          log.warn("PostgreSQL (DATABASE_URL) is back");
        }
      } catch (error) {
        if (signal.aborted) return;
        if (!this.isDown)
          log.warn({ error }, "PostgreSQL (DATABASE_URL) is away, so requests get 503");

        this.isDown = true;
        void this.pool.end({ timeout: 0 });
        void this.probe?.end({ timeout: 0 });
        this.probe = undefined;
      }

      await sleep(PROBE_MS, undefined, { signal }).catch(() => {});
    }
  }

  private async ask(timeoutMs: number): Promise<void> {
    this.probe ??= connect(this.url, { max: 1, max_lifetime: null, fetch_types: false });
    const { probe } = this;
    const query = async (): Promise<boolean> =>
      (await probe`select pg_is_in_recovery() as standby`)[0].standby;

    // Twice, since the loss of this one connection says nothing of the others.
    const isStandby = await withinSlices(timeoutMs, query().catch(query));
    if (isStandby) throw new Error("It is a standby, which takes no writes.");
  }

  private async renewPool({ serverTimeoutMs }: Limits): Promise<void> {
    void this.pool.end({ timeout: 0 });

    // A server that is cut off in a transaction would otherwise keep its locks for hours.
    const connection = { idle_in_transaction_session_timeout: serverTimeoutMs };
    this.pool = connect(this.url, { max: POOL_SIZE, connection });

    // This sets the pool's parsers to those that Drizzle expects.
    drizzle(this.pool);

    if (this.listener) await this.listen(...this.listener);
  }
}

async function withinSlices<T>(timeoutMs: number, work: Promise<T>): Promise<T> {
  const { promise: overdue, reject } = Promise.withResolvers<never>();
  let slices = 0;

  const timer = setInterval(() => {
    if (++slices === SLICES)
      reject(new Error(`It gave no answer in ${timeoutMs} ms (PATCHBAY_DATABASE_TIMEOUT_MS).`));
  }, timeoutMs / SLICES);

  return Promise.race([work, overdue]).finally(() => clearInterval(timer));
}
