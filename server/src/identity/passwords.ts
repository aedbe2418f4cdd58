import { and, eq, ne, sql } from "drizzle-orm";
import { invalidField, notFound, type PatchbayError } from "../lib/errors";
import type { Db } from "../platform/db/database";
import { links } from "../platform/db/schema/identity";
import { logins, people, sessions } from "../platform/db/schema/people";
import type { Platform } from "../platform/platform";
import { type Caller, requirePerson } from "./callers";
import type { IdentityContext } from "./context";
import { createLink, findLink, useLink } from "./links";
import { findPerson, type PersonView } from "./people";
import { countGuess } from "./sign-in";

/** For the operator. A link keeps the new password out of the shell's history, and from the operator. */
export async function createResetLink(
  store: Pick<Platform, "publicUrl" | "db">,
  email: string,
): Promise<{ url: string }> {
  const [login] = await store.db
    .select({ personId: people.id })
    .from(people)
    .innerJoin(logins, eq(logins.userId, people.id))
    .where(eq(people.email, email.trim().toLowerCase()));

  if (!login) throw notFound("person with the email address", email);

  return { url: (await createLink(store, { kind: "reset", personId: login.personId })).url };
}

export async function resetPassword(
  app: Pick<IdentityContext, "db" | "sessions">,
  { code, password }: { code: string; password: string },
): Promise<PersonView> {
  await findLink(app.db, code);
  const hash = await app.sessions.hashPassword(password);

  return app.db.transaction(async (tx) =>
    setPassword(tx, (await useLink(tx, code, ["reset"])).personId, hash),
  );
}

export async function changePassword(
  app: Pick<IdentityContext, "db" | "rateLimits" | "sessions">,
  caller: Caller,
  address: string,
  { currentPassword, password }: { currentPassword: string; password: string },
): Promise<PersonView> {
  requirePerson(caller, "change a password");

  const [login] = await app.db.select().from(logins).where(eq(logins.userId, caller.id));
  const isRight = await countGuess(
    app,
    address,
    caller.id,
    async () => login?.password && app.sessions.matchesPassword(currentPassword, login.password),
  );
  if (!isRight) throw wrongPassword();

  const hash = await app.sessions.hashPassword(password);

  return app.db.transaction(async (tx) => {
    // A reset may have come in between, and must not be undone.
    const [current] = await tx.select().from(logins).where(eq(logins.id, login.id)).for("update");
    if (current.password !== login.password) throw wrongPassword();

    return setPassword(tx, caller.id, hash, caller.sessionId);
  });
}

function wrongPassword(): PatchbayError {
  return invalidField("currentPassword", "The current password is wrong.");
}

/** Also ends the person's other sessions, since whoever knew the old password may have one. */
async function setPassword(
  tx: Db,
  personId: string,
  hash: string,
  keptSessionId = "",
): Promise<PersonView> {
  await tx
    .update(logins)
    .set({ password: hash, updatedAt: sql`now()` })
    .where(eq(logins.userId, personId));
  await tx
    .delete(sessions)
    .where(and(eq(sessions.userId, personId), ne(sessions.id, keptSessionId)));
  await tx.delete(links).where(and(eq(links.personId, personId), eq(links.kind, "reset")));

  return findPerson(tx, personId);
}
