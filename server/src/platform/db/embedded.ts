import { existsSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { drizzle } from "drizzle-orm/pglite";
import { fromPglite } from "pg-boss";
import { messageOf, setupError } from "../../lib/errors";
import { lockDataDir } from "../lifecycle/data-dir";
import type { Database } from "./database";
import { migrate } from "./migrations";

/** The OS caches the same files, so PostgreSQL's usual 128 MB would only duplicate them. */
const SMALL_CACHE = ["-c", "shared_buffers=32MB"];

export async function openEmbeddedDatabase(dataDir: string): Promise<Database> {
  const unlock = lockDataDir(dataDir);
  const folder = join(dataDir, "database");

  let client: PGlite;
  try {
    if (!existsSync(folder)) await create(folder);
    client = await PGlite.create(folder, {
      startParams: [...PGlite.defaultStartParams, ...SMALL_CACHE],
    });
  } catch (thrown) {
    unlock();
    throw setupError(`Cannot open the database in ${folder}: ${messageOf(thrown)}`);
  }

  const db = drizzle(client, { casing: "snake_case" });

  return {
    db,
    isExclusive: true,
    queueOptions: { db: fromPglite(client), backend: "pglite" },
    migrate: () => migrate(db),
    async close(): Promise<void> {
      await client.close();
      unlock();
    },
  };
}

/** Creation takes seconds. It happens in another folder, so an interrupted start leaves no partial database. */
async function create(folder: string): Promise<void> {
  const draft = `${folder}.new`;
  rmSync(draft, { recursive: true, force: true });

  await (await PGlite.create(draft)).close();
  renameSync(draft, folder);
}
