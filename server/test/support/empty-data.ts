import { sql } from "drizzle-orm";
import { readConfig } from "../../src/platform/config";
import { queryRows } from "../../src/platform/db/database";
import { openDatabase } from "../../src/platform/db/store";
import { newDataDir } from "./patchbay";

/** Runs `work(query)` on the database that these settings name, while no server holds it. */
export async function withData(env, work) {
  await using cleanup = new AsyncDisposableStack();
  const { db } = await openDatabase(readConfig(env), cleanup);

  return await work((text) => queryRows(db, sql.raw(text)));
}

/** A data folder whose database has no tables. Emptying a copy is seconds quicker than creating one. */
export async function emptyDataDir() {
  const dataDir = await newDataDir();

  await withData({ PATCHBAY_DATA_DIR: dataDir }, async (query) => {
    await query("drop schema public, drizzle, pgboss cascade");
    await query("create schema public");
  });

  return dataDir;
}
