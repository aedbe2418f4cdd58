import { and, eq } from "drizzle-orm";
import type { IdentityContext } from "../identity/context";
import { createLink, findLink, throwInvalidLink, useLink } from "../identity/links";
import { findPerson, UNCLAIMED_EMAIL } from "../identity/people";
import { type SignedIn, signIn } from "../identity/sign-in";
import { PatchbayError } from "../lib/errors";
import type { Db } from "../platform/db/database";
import { links, members } from "../platform/db/schema/identity";
import { logins, people } from "../platform/db/schema/people";
import { newId } from "../platform/ids";
import { join } from "./invitations";
import { createOrganisation } from "./scenes";

export interface SignUp {
  name: string;
  email: string;
  password: string;
  /** From the setup link or an invitation. */
  code?: string;
}

export async function needsSetup({
  db,
  firstOwnerId,
}: Pick<IdentityContext, "db" | "firstOwnerId">): Promise<boolean> {
  return (await findPerson(db, firstOwnerId)).email === undefined;
}

/** The link with which the first owner signs up. Undefined once someone has. */
export async function createSetupLink(
  app: Pick<IdentityContext, "publicUrl" | "db" | "firstOwnerId">,
): Promise<string | undefined> {
  return (await needsSetup(app))
    ? (await createLink(app, { kind: "setup", personId: app.firstOwnerId })).url
    : undefined;
}

/** Uses the link and creates the person, their password and their membership in one transaction. */
export async function signUp(
  app: Pick<IdentityContext, "config" | "db" | "rateLimits" | "afterNewOrganisation" | "sessions">,
  address: string,
  request: SignUp,
): Promise<SignedIn> {
  const { name, email, password, code } = request;
  await app.rateLimits.take("guessAcross", `from ${address}`);

  if (code) await findLink(app.db, code);
  else if (!app.config.openSignUp) {
    throw new PatchbayError("forbidden", "People join this server by invitation.", {
      suggestion: "Ask an owner for a link.",
    });
  }

  const hash = await app.sessions.hashPassword(password);

  const org = await app.db.transaction(async (tx) => {
    const link = code ? await useLink(tx, code, ["setup", "invitation"]) : undefined;
    const id =
      link?.kind === "setup"
        ? await claimFirstOwner(tx, link.personId, request)
        : await addPerson(tx, request);

    await tx.insert(logins).values({
      id: newId("log"),
      userId: id,
      accountId: id,
      providerId: "credential",
      password: hash,
    });

    if (link?.kind === "invitation") await join(tx, link, { id, email });
    else if ((await tx.$count(members, eq(members.personId, id))) === 0)
      return createOrganisation(tx, id, name);
  });

  if (org) await app.afterNewOrganisation();

  return signIn(app, address, request);
}

async function addPerson(tx: Db, { name, email }: SignUp): Promise<string> {
  const [added] =
    email === UNCLAIMED_EMAIL
      ? []
      : await tx
          .insert(people)
          .values({ id: newId("per"), name, email })
          .onConflictDoNothing()
          .returning();

  return added?.id ?? throwEmailTaken();
}

async function claimFirstOwner(tx: Db, id: string, { name, email }: SignUp): Promise<string> {
  if ((await tx.$count(people, eq(people.email, email))) > 0) throwEmailTaken();

  const claimed = await tx
    .update(people)
    .set({ name, email })
    .where(and(eq(people.id, id), eq(people.email, UNCLAIMED_EMAIL)))
    .returning();
  if (claimed.length === 0) throwInvalidLink();

  // Each earlier start of the server printed a setup link of its own.
  await tx.delete(links).where(eq(links.kind, "setup"));

  return id;
}

function throwEmailTaken(): never {
  throw new PatchbayError("conflict", "Someone has signed up with this email address already.", {
    field: "email",
    suggestion: "Sign in, and then open the link again.",
  });
}
