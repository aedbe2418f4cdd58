import { drizzle } from "drizzle-orm/postgres-js";
import { messageOf, setupError } from "../../lib/errors";
import type { Database } from "./database";
import { connect, DatabaseLink } from "./link";
import { MIGRATION_LOCK, migrate } from "./migrations";

/** The job queue has its own connections. The timeout frees one that has stopped responding. */
const QUEUE_TIMEOUTS = { query_timeout: 15_000 };

/** The first version with `NULLS NOT DISTINCT`. */
const OLDEST_VERSION = 15;

export async function openServerDatabase(url: string): Promise<Database> {
  const link = new DatabaseLink(url);
  const { client } = link;

  try {
    const [{ version }] =
      await client`select current_setting('server_version_num')::int / 10000 as version`;
    if (version < OLDEST_VERSION)
      throw new Error(`it is version ${version}, and ${OLDEST_VERSION} is the oldest that works`);
  } catch (thrown) {
    await client.end({ timeout: 0 });
    const { host, pathname } = new URL(url);

    throw setupError(
      `Cannot use PostgreSQL at ${host}${pathname} (DATABASE_URL): ${messageOf(thrown)}`,
    );
  }

  return {
    db: drizzle(client, { casing: "snake_case" }),
    isExclusive: false,
    queueOptions: { connectionString: url, max: 4, ...QUEUE_TIMEOUTS },
    link,
    async migrate(): Promise<void> {
      // The lock belongs to the connection, so closing that releases it.
      const single = connect(url, { max: 1 });
      try {
        await single`select pg_advisory_lock(${MIGRATION_LOCK})`;
        await migrate(drizzle(single));
      } finally {
        await single.end();
      }
    },
    close: () => link.close(),
  };
}
