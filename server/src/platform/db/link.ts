import { setTimeout as sleep } from "node:timers/promises";
import { drizzle } from "drizzle-orm/postgres-js";
import postgres, { type Options, type Sql } from "postgres";
import type { Limits } from "../config";
import type { Log } from "../log";

type Listener = [onMessage: (payload: string) => void, onListen: () => void];

const CHANNEL = "patchbay";
const POOL_SIZE = 10;
const PROBE_MS = 500;

/** A timeout is counted in this many timer ticks, so that a blocked event loop is not blamed on the database. */
const TICKS = 10;

export function connect(url: string, settings: Options<Record<string, never>>): Sql {
  return postgres(url, { connect_timeout: 5, backoff: 0.2, onnotice: () => {}, ...settings });
}

/**
 * The connections to a PostgreSQL server. An unresponsive server would keep queries waiting for many
 * minutes, so a separate connection probes it. When a probe fails the pool is closed, which fails
 * every query at once. When one succeeds again, a new pool is opened.
 */
export class DatabaseLink {
  /** A proxy for the current pool. */
  readonly client: Sql;
  isDown = false;

  private pool: Sql;
  private probe?: Sql;
  private listener?: Listener;
  private readonly closed = new AbortController();

  constructor(private readonly url: string) {
    this.pool = connect(url, { max: POOL_SIZE });
    this.client = new Proxy(this.pool, {
      get: (_, name) => Reflect.get(this.pool, name),
      apply: (_, self, args) => Reflect.apply(this.pool, self, args),
    });
  }

  /** Sends to every server on the database. */
  send(payload: string): Promise<unknown> {
    return this.pool.notify(CHANNEL, payload);
  }

  /** `onListen` is called again after each reconnection. */
  listen(...listener: Listener): Promise<unknown> {
    this.listener = listener;

    return this.pool.listen(CHANNEL, ...listener);
  }

  /** Probes until the link is closed. Servers call this, and one-off commands do not. */
  watch(limits: Limits, log: Log): void {
    void this.renewPool(limits);
    void this.keepProbing(limits, log);
  }

  async close(): Promise<void> {
    this.closed.abort();
    await Promise.all([this.probe?.end({ timeout: 0 }), this.pool.end({ timeout: 5 })]);
  }

  private async keepProbing(limits: Limits, log: Log): Promise<void> {
    const { signal } = this.closed;

    while (!signal.aborted) {
      try {
        await this.probeOnce(limits.databaseTimeoutMs);

        if (this.isDown && !signal.aborted) {
          await withTimeout(limits.databaseTimeoutMs, this.renewPool(limits));
          this.isDown = false;
          log.warn("PostgreSQL (DATABASE_URL) is back");
        }
      } catch (error) {
        if (signal.aborted) return;
        if (!this.isDown)
          log.warn({ error }, "PostgreSQL (DATABASE_URL) is unreachable, so requests get 503");

        this.isDown = true;
        void this.pool.end({ timeout: 0 });
        void this.probe?.end({ timeout: 0 });
        this.probe = undefined;
      }

      await sleep(PROBE_MS, undefined, { signal }).catch(() => {});
    }
  }

  private async probeOnce(timeoutMs: number): Promise<void> {
    this.probe ??= connect(this.url, { max: 1, max_lifetime: null, fetch_types: false });
    const { probe } = this;
    const query = async (): Promise<boolean> =>
      (await probe`select pg_is_in_recovery() as standby`)[0].standby;

    // Twice, since the loss of this one connection says nothing of the others.
    const isStandby = await withTimeout(timeoutMs, query().catch(query));
    if (isStandby) throw new Error("It is a standby, which takes no writes.");
  }

  private async renewPool({ serverTimeoutMs }: Limits): Promise<void> {
    void this.pool.end({ timeout: 0 });

    // A server that loses its connection in a transaction would otherwise keep its locks for hours.
    const connection = { idle_in_transaction_session_timeout: serverTimeoutMs };
    this.pool = connect(this.url, { max: POOL_SIZE, connection });

    // This sets the pool's parsers to those that Drizzle expects.
    drizzle(this.pool);

    if (this.listener) await this.listen(...this.listener);
  }
}

async function withTimeout<T>(timeoutMs: number, work: Promise<T>): Promise<T> {
  const { promise: overdue, reject } = Promise.withResolvers<never>();
  let ticks = 0;

  const timer = setInterval(() => {
    if (++ticks === TICKS)
      reject(new Error(`It did not respond in ${timeoutMs} ms (PATCHBAY_DATABASE_TIMEOUT_MS).`));
  }, timeoutMs / TICKS);

  return Promise.race([work, overdue]).finally(() => clearInterval(timer));
}
