import { timingSafeEqual } from "node:crypto";
import { eq, sql } from "drizzle-orm";
import { PatchbayError } from "../lib/errors";
import type { Db } from "../platform/db/database";
import { sceneTokens, type TokenRow } from "../platform/db/schema/identity";
import { digest } from "../platform/ids";
import type { FoundToken } from "../platform/lookups";
import type { IdentityContext } from "./context";
import { type Scene, toScene } from "./scene-store";

export interface Person {
  kind: "person";
  id: string;
  /** Absent for the admin token. */
  sessionId?: string;
}

/** The holder of a scene token. Its id is the token's. */
export interface Agent {
  kind: "agent";
  id: string;
  sceneId: string;
  readOnly: boolean;
  /** Its form of MCP. Absent when the number of tools decides. */
  compact?: boolean;
  /** Who made the token. */
  personId: string;
  /** Its scene as it was when the token was checked. */
  read?: { scene: Scene; at: number };
}

export type Caller = Person | Agent;

/** What a request presents. With a bearer token, the cookie does not count. */
export interface Credentials {
  bearer?: string;
  cookie?: string;
}

export const SCENE_TOKEN_PREFIX = "pbt";

export const MCP_ACCESS_PREFIX = "pbm";

/** `lastUsedAt` is only this exact, so that a busy token does not cost a write for every request. */
const LAST_USED_MS = 60_000;

/** Who is calling, with the cookies to set if that extended their session. */
export async function authenticate(
  app: IdentityContext,
  credentials: Credentials,
): Promise<{ caller: Caller; cookies: string[] }> {
  const { bearer, cookie } = credentials;

  if (!bearer && !cookie) {
    throw new PatchbayError("unauthorized", "This request has no token.", {
      suggestion: "Sign in, or send Authorization: Bearer with a scene token.",
    });
  }

  if (bearer?.startsWith(`${SCENE_TOKEN_PREFIX}_`))
    return { caller: await findAgent(app, bearer), cookies: [] };

  // Whoever can read the operator's token could also set the first owner's password.
  if (isSameSecret(bearer, app.config.adminToken) || isSameSecret(bearer, app.operatorToken))
    return { caller: { kind: "person", id: app.firstOwnerId }, cookies: [] };
  if (bearer?.startsWith(`${MCP_ACCESS_PREFIX}_`))
    throw new PatchbayError("unauthorized", "An OAuth access token is good at /mcp alone.", {
      suggestion: "Make a scene token for the HTTP API.",
    });

  const session = await app.sessions.find(sessionHeaders(credentials));
  if (!session) throw noSession();

  return {
    caller: { kind: "person", id: session.personId, sessionId: session.sessionId },
    cookies: bearer ? [] : session.cookies,
  };
}

/** Checks a caller who has been admitted again, each time that it is asked. Of a session, only the row can have changed. */
export function identifyRepeatedly(
  app: IdentityContext,
  credentials: Credentials,
  caller: Caller,
): () => Promise<Caller> {
  return async () => {
    if (caller.kind === "agent" || !caller.sessionId)
      return (await authenticate(app, credentials)).caller;

    const [session] = await app.lookups.sessionById.add([caller.sessionId]);
    if (!session || session.expiresAt <= new Date()) throw noSession();

    return caller;
  };
}

function noSession(): PatchbayError {
  return new PatchbayError("unauthorized", "This token or session is not valid.", {
    suggestion: "Sign in again.",
  });
}

/** For a stream, which outlives its request's check. The function that it gives checks again, at most twice a second. */
export function whileAllowed(check: () => Promise<unknown>): () => Promise<void> {
  let checkedAt = Date.now();

  return async () => {
    if (Date.now() - checkedAt < 500) return;

    await check();
    checkedAt = Date.now();
  };
}

export function sessionHeaders({ bearer, cookie = "" }: Credentials): Record<string, string> {
  return bearer ? { authorization: `Bearer ${bearer}` } : { cookie };
}

export function isSameSecret(given: string | undefined, expected: string | undefined): boolean {
  return Boolean(
    given && expected && timingSafeEqual(Buffer.from(digest(given)), Buffer.from(digest(expected))),
  );
}

export function tokenStatus({ revokedAt, expiresAt }: TokenRow): "active" | "expired" | "revoked" {
  if (revokedAt) return "revoked";

  return expiresAt && expiresAt <= new Date() ? "expired" : "active";
}

async function findAgent({ db, lookups }: IdentityContext, token: string): Promise<Agent> {
  const found = await lookups.sceneToken.find(digest(token));
  if (!found) throw new PatchbayError("unauthorized", "This token is not valid.");

  return admitToken(db, found);
}

/** The agent that a scene token stands for, while it is active. */
export async function admitToken(db: Db, { token: row, scene }: FoundToken): Promise<Agent> {
  const read = { scene: toScene(scene), at: Date.now() };
  const status = tokenStatus(row);
  if (status !== "active")
    throw new PatchbayError(
      "unauthorized",
      `This token ${status === "expired" ? "has expired" : "was revoked"}.`,
    );

  if (Date.now() - (row.lastUsedAt?.getTime() ?? 0) > LAST_USED_MS) {
    // Other requests hold the same row, and need not write too.
    row.lastUsedAt = new Date();
    await db.update(sceneTokens).set({ lastUsedAt: sql`now()` }).where(eq(sceneTokens.id, row.id));
  }

  return {
    kind: "agent",
    id: row.id,
    sceneId: row.sceneId,
    readOnly: row.readOnly,
    compact: row.compact ?? undefined,
    personId: row.createdBy,
    read,
  };
}
