/**
 * A version of the schema is the list of migrations that built it, each identified by the hash of its SQL.
 * Drizzle's own migrator goes by the time at which each was generated. That changes when the same SQL
 * is generated again, and cannot tell data that is ahead from data that is up to date.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { sql } from "drizzle-orm";
import manifest from "../../../../package.json";
import { setupError } from "../../lib/errors";
import { digest } from "../ids";
import { type Db, MIGRATIONS, queryRows } from "./database";

export interface Migration {
  name: string;
  hash: string;
  generatedAt: number;
  statements: string[];
}

/** The id of an advisory lock. Any number would do, as long as every version uses the same. */
export const MIGRATION_LOCK = 4747;

export function knownMigrations(): Migration[] {
  // Git may have changed the line endings, which must not change the hash.
  const read = (name: string): string =>
    readFileSync(join(MIGRATIONS.migrationsFolder, name), "utf8").replaceAll("\r\n", "\n");

  const journal: { entries: { tag: string; when: number }[] } = JSON.parse(
    read("meta/_journal.json"),
  );

  return journal.entries.map(({ tag, when }) => {
    const text = read(`${tag}.sql`);

    return {
      name: tag,
      hash: digest(text),
      generatedAt: when,
      statements: text.split("--> statement-breakpoint"),
    };
  });
}

/** The hashes of the migrations that this database has had, oldest first. */
export async function appliedMigrations(db: Db): Promise<string[]> {
  const [{ exists }] = await queryRows<{ exists: boolean }>(
    db,
    sql`select to_regclass('drizzle.__drizzle_migrations') is not null as "exists"`,
  );
  if (!exists) return [];

  const rows = await queryRows<{ hash: string }>(
    db,
    sql`select hash from drizzle.__drizzle_migrations order by id`,
  );

  return rows.map(({ hash }) => hash);
}

/** Throws unless `hashes` is this version's schema or an earlier one. `subject` names the data, to begin a sentence. */
export function refuseUnknownVersion(
  subject: string,
  hashes: string[],
  known: Migration[] = knownMigrations(),
): void {
  const firstUnknown = hashes.findIndex((hash, index) => hash !== known[index]?.hash);
  if (firstUnknown === -1) return;

  throw setupError(
    firstUnknown === known.length
      ? `${subject} is from a newer version of Patchbay: its schema is number ${hashes.length}, and this version (${manifest.version}) knows up to ${known.length}. Use the newer version, or a backup from before the upgrade. Nothing was changed.`
      : `${subject} is from a build of Patchbay whose migration ${known[firstUnknown].name} differs from this one's, so it cannot be upgraded. Use the build that wrote it. Nothing was changed.`,
  );
}

/** Applies those of `migrations` that the database lacks: all of them, or none. */
export async function migrate(db: Db, migrations: Migration[] = knownMigrations()): Promise<void> {
  await db.transaction(async (tx) => {
    const applied = await appliedMigrations(tx);

    // A newer server may have gone first while this one waited for the lock.
    refuseUnknownVersion("The database", applied, migrations);

    if (applied.length === 0) await createMigrationsTable(tx);

    for (const { hash, generatedAt, statements } of migrations.slice(applied.length)) {
      for (const statement of statements) await tx.execute(sql.raw(statement));

      await tx.execute(
        sql`insert into drizzle.__drizzle_migrations (hash, created_at) values (${hash}, ${generatedAt})`,
      );
    }
  });
}

/** The same table that Drizzle's own tools use. */
async function createMigrationsTable(tx: Db): Promise<void> {
  await tx.execute(sql`create schema if not exists drizzle`);
  await tx.execute(
    sql`create table if not exists drizzle.__drizzle_migrations
        (id serial primary key, hash text not null, created_at bigint)`,
  );
}
