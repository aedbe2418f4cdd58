import { PatchbayError } from "../lib/errors";
import { requirePerson } from "./access";
import { type Caller, type Credentials, sessionHeaders } from "./callers";
import type { IdentityContext } from "./context";
import { findPerson, type PersonView } from "./people";

export interface SignedIn {
  person: PersonView;
  token: string;
  cookies: string[];
}

/** `address` is where the request came from, which is what guessing is counted by. */
export async function signIn(
  app: IdentityContext,
  address: string,
  { email, password }: { email: string; password: string },
): Promise<SignedIn> {
  const session = await countGuess(app, address, email, () => app.sessions.begin(email, password));
  if (!session)
    throw new PatchbayError("unauthorized", "The email address or the password is wrong.");

  return {
    person: await findPerson(app.db, session.personId),
    token: session.token,
    cookies: session.cookies,
  };
}

/** Gives the Set-Cookie values that clear the cookie. */
export function signOut(
  app: IdentityContext,
  caller: Caller,
  credentials: Credentials,
): Promise<string[]> {
  requirePerson(caller, "sign out");
  if (!caller.sessionId)
    throw new PatchbayError("invalid_request", "The admin token has no session to end.");

  return app.sessions.end(sessionHeaders(credentials));
}

/** A guess is counted before it is tried, so many at once gain nothing. A right one is not counted. */
export async function countGuess<T>(
  { rateLimits }: IdentityContext,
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
  if (outcome) await Promise.all(counts.map(([rule, key]) => rateLimits.giveBack(rule, key)));

  return outcome;
}
