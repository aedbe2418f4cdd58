import { eq } from "drizzle-orm";
import { PatchbayError } from "../lib/errors";
import type { Db } from "../platform/db/database";
import { people } from "../platform/db/schema/people";
import { authenticate, type Caller, type Credentials, requirePerson } from "./callers";
import type { AuthContext } from "./context";

/** The first owner's address until someone signs up as them. No mail can reach this domain. */
export const UNCLAIMED_EMAIL = "owner@patchbay.invalid";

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

/** Returns no person instead of a 401: every page asks this on load, and browsers log a 401 as an error. */
export async function whoIsSignedIn(
  app: AuthContext,
  credentials: Credentials,
): Promise<{ person?: PersonView; cookies: string[] }> {
  try {
    const { caller, cookies } = await authenticate(app, credentials);

    return {
      person: caller.kind === "person" ? await findPerson(app.db, caller.id) : undefined,
      cookies,
    };
  } catch (thrown) {
    if (thrown instanceof PatchbayError && thrown.code === "unauthorized") return { cookies: [] };
    throw thrown;
  }
}

export function getMe(db: Db, caller: Caller): Promise<PersonView> {
  requirePerson(caller, "ask who is signed in");

  return findPerson(db, caller.id);
}
