import { eq, inArray } from "drizzle-orm";
import { PatchbayError } from "../lib/errors";
import type { Db } from "../platform/db/database";
import { logins, people } from "../platform/db/schema/people";
import type { Platform } from "../platform/platform";
import { type Caller, type Credentials, requirePerson, sessionHeaders } from "./callers";
import type { IdentityContext } from "./context";
import { findPerson, type PersonView } from "./people";

export interface SignedIn {
  person: PersonView;
  token: string;
  cookies: string[];
}

/** `address` is the client's IP address, by which failed attempts are counted. */
export async function signIn(
  app: Pick<IdentityContext, "db" | "rateLimits" | "sessions">,
  address: string,
  { email, password }: { email: string; password: string },
): Promise<SignedIn> {
  const hash = await passwordHashOf(app.db, email);

  // Attempts are counted per password hash, so that a reset also ends a lock-out.
  const session = await countGuess(app, address, `${email} ${hash}`, async () => {
    const begun = await app.sessions.begin(email, password);
    if (!begun || (await passwordHashOf(app.db, email)) === hash) return begun;

    // The password changed during the check, and this session began too late to be ended with the others.
    await app.sessions.end(sessionHeaders({ bearer: begun.token }));

    return undefined;
  });
  if (!session)
    throw new PatchbayError("unauthorized", "The email address or the password is wrong.");

  return {
    person: await findPerson(app.db, session.personId),
    token: session.token,
    cookies: session.cookies,
  };
}

/** The row lock makes it wait for a password change that is in progress. */
async function passwordHashOf(db: Db, email: string): Promise<string | null | undefined> {
  const personId = db.select({ id: people.id }).from(people).where(eq(people.email, email));
  const [login] = await db
    .select()
    .from(logins)
    .where(inArray(logins.userId, personId))
    .for("share");

  return login?.password;
}

/** Returns the Set-Cookie values that clear the cookie. */
export function signOut(
  app: Pick<IdentityContext, "sessions">,
  caller: Caller,
  credentials: Credentials,
): Promise<string[]> {
  requirePerson(caller, "sign out");
  if (!caller.sessionId)
    throw new PatchbayError("invalid_request", "The admin token has no session to end.");

  return app.sessions.end(sessionHeaders(credentials));
}

/** Counts an attempt before trying it, so that parallel ones cannot pass the limit. A correct one is refunded. */
export async function countGuess<T>(
  { rateLimits }: Pick<Platform, "rateLimits">,
  address: string,
  subject: string,
  guess: () => Promise<T>,
): Promise<T> {
  const counts = [
    ["guess", `${address} ${subject}`],
    ["guessAcross", `from ${address}`],
    ["guessAcross", `for ${subject}`],
  ] as const;

  for (const [rule, key] of counts) await rateLimits.take(rule, key);

  const outcome = await guess();
  if (outcome) await Promise.all(counts.map(([rule, key]) => rateLimits.refund(rule, key)));

  return outcome;
}
