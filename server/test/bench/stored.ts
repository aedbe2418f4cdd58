import { sql } from "drizzle-orm";
import { queryRows } from "../../src/platform/db/database";
import { openEmbeddedDatabase } from "../../src/platform/db/embedded";
import { openServerDatabase } from "../../src/platform/db/server";

/** Runs statements in the database of a server that has stopped, and gives the rows of the last. */
export async function queryStored({ settings }, ...statements) {
  const database = await (settings.DATABASE_URL
    ? openServerDatabase(settings.DATABASE_URL)
    : openEmbeddedDatabase(settings.PATCHBAY_DATA_DIR));

  try {
    let rows = [];
    for (const text of statements) rows = await queryRows(database.db, sql.raw(text));

    return rows;
  } finally {
    await database.close();
  }
}
