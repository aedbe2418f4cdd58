import { lt, sql } from "drizzle-orm";
import type { Db } from "../platform/db/database";
import { links } from "../platform/db/schema/identity";
import { sessions } from "../platform/db/schema/people";
import { HOUR_MS } from "../platform/jobs";
import type { Platform } from "../platform/platform";
import { deleteExpiredSignIns } from "./mcp-sign-in/expiry";

export function startAccess({ db, jobs }: Pick<Platform, "db" | "jobs">): void {
  jobs.every("remove expired access", HOUR_MS, () => deleteExpiredAccess(db));
}

/** Only tidying: each is refused from the moment that it expires. */
export async function deleteExpiredAccess(db: Db): Promise<void> {
  await db.delete(links).where(lt(links.expiresAt, sql`now()`));
  await db.delete(sessions).where(lt(sessions.expiresAt, sql`now()`));
  await deleteExpiredSignIns(db);
}
