import { eq } from "drizzle-orm";
import type { Db } from "../platform/database";
import type { Platform } from "../platform/platform";
import { people } from "../platform/schema/people";
import { requirePerson } from "./access";
import type { Caller } from "./callers";
import { UNCLAIMED_EMAIL } from "./install";

export interface PersonView {
  id: string;
  name: string;
  /** Absent for the first owner, until someone has used the setup link. */
  email?: string;
}

export function toPersonView({ id, name, email }: typeof people.$inferSelect): PersonView {
  return { id, name, email: email === UNCLAIMED_EMAIL ? undefined : email };
}

export async function findPerson(db: Db, id: string): Promise<PersonView> {
  const [row] = await db.select().from(people).where(eq(people.id, id));

  return toPersonView(row);
}

export function getMe({ db }: Platform, caller: Caller): Promise<PersonView> {
  requirePerson(caller, "ask who is signed in");

  return findPerson(db, caller.id);
}
