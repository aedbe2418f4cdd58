import { timingSafeEqual } from "node:crypto";
import { eq, sql } from "drizzle-orm";
import type { Context } from "hono";
import { PatchbayError } from "../lib/errors";
import { BATCH_KEYS, batchedQuery, keyPart, ordinal } from "../platform/db/batched-query";
import type { Db } from "../platform/db/database";
import { scenes, sceneTokens, type TokenRow } from "../platform/db/schema/identity";
import { sessions } from "../platform/db/schema/people";
import { digest } from "../platform/ids";
import type { AuthContext } from "./context";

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
  /** Whether MCP serves it the compact tool list. Absent when the number of tools decides. */
  compact?: boolean;
  /** Who created the token. */
  personId: string;
}

export type Caller = Person | Agent;

/** Who makes a tool call. In a chat that is the model, on behalf of the person who wrote to it. */
export type Actor = Caller | { kind: "chat"; id: string; personId: string };

/** An agent, and its scene as it was read with the token. */
export interface AgentInScene {
  agent: Agent;
  scene: Scene;
}

/** What a request presents. With a bearer token, the cookie is ignored. */
export interface Credentials {
  bearer?: string;
  cookie?: string;
}

export const SCENE_TOKEN_PREFIX = "pbt";

export const MCP_ACCESS_PREFIX = "pbm";

/** `lastUsedAt` is updated at most this often, so that a busy token does not cost a write for every request. */
const LAST_USED_MS = 60_000;

const tokenByHash = batchedQuery("scene_tokens_by_hash", (db) =>
  db
    .select({ ordinal, token: sceneTokens, scene: scenes })
    .from(BATCH_KEYS)
    .innerJoin(sceneTokens, eq(sceneTokens.hash, keyPart(0)))
    .innerJoin(scenes, eq(scenes.id, sceneTokens.sceneId)),
);

const sessionById = batchedQuery("sessions_by_id", (db) =>
  db
    .select({ ordinal, expiresAt: sessions.expiresAt })
    .from(BATCH_KEYS)
    .innerJoin(sessions, eq(sessions.id, keyPart(0))),
);

/** Who is calling, with the cookies to set if that extended their session. */
export async function authenticate(
  app: AuthContext,
  credentials: Credentials,
): Promise<{ caller: Caller; cookies: string[] }> {
  const { bearer, cookie } = credentials;

  if (!bearer && !cookie) {
    throw new PatchbayError("unauthorized", "This request has no token.", {
      suggestion: "Sign in, or send Authorization: Bearer with a scene token.",
    });
  }

  if (bearer?.startsWith(`${SCENE_TOKEN_PREFIX}_`))
    return { caller: (await authenticateSceneToken(app.db, bearer)).agent, cookies: [] };

  // Whoever can read the operator's token could also set the first owner's password.
  if (isSameSecret(bearer, app.config.adminToken) || isSameSecret(bearer, app.operatorToken))
    return { caller: { kind: "person", id: app.firstOwnerId }, cookies: [] };
  if (bearer?.startsWith(`${MCP_ACCESS_PREFIX}_`))
    throw new PatchbayError("unauthorized", "An OAuth access token is valid only at /mcp.", {
      suggestion: "Create a scene token for the HTTP API.",
    });

  const session = await app.sessions.find(sessionHeaders(credentials));
  if (!session) throw noSession();

  return {
    caller: { kind: "person", id: session.personId, sessionId: session.sessionId },
    cookies: bearer ? [] : session.cookies,
  };
}

/** Returns a function that authenticates the caller again. Of a session, it rereads only the row. */
export function reauthenticator(
  app: AuthContext,
  credentials: Credentials,
  caller: Caller,
): () => Promise<Caller> {
  return async () => {
    if (caller.kind === "agent" || !caller.sessionId)
      return (await authenticate(app, credentials)).caller;

    const [session] = await sessionById(app.db, caller.sessionId);
    if (!session || session.expiresAt <= new Date()) throw noSession();

    return caller;
  };
}

function noSession(): PatchbayError {
  return new PatchbayError("unauthorized", "This token or session is not valid.", {
    suggestion: "Sign in again.",
  });
}

/** A stream must keep checking its caller's access. The returned function does, at most twice a second. */
export function throttleAccessCheck(check: () => Promise<unknown>): () => Promise<void> {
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

export async function authenticateSceneToken(db: Db, token: string): Promise<AgentInScene> {
  const [found] = await tokenByHash(db, digest(token));
  if (!found) throw new PatchbayError("unauthorized", "This token is not valid.");

  return agentOfToken(db, found);
}

/** The agent of a scene token. Throws if the token has expired or was revoked. */
export async function agentOfToken(
  db: Db,
  { token: row, scene }: { token: TokenRow; scene: typeof scenes.$inferSelect },
): Promise<AgentInScene> {
  const status = tokenStatus(row);
  if (status !== "active")
    throw new PatchbayError(
      "unauthorized",
      `This token ${status === "expired" ? "has expired" : "was revoked"}.`,
    );

  if (Date.now() - (row.lastUsedAt?.getTime() ?? 0) > LAST_USED_MS) {
    // Requests in the same batch share this object, so only the first of them writes.
    row.lastUsedAt = new Date();
    await db.update(sceneTokens).set({ lastUsedAt: sql`now()` }).where(eq(sceneTokens.id, row.id));
  }

  const agent: Agent = {
    kind: "agent",
    id: row.id,
    sceneId: row.sceneId,
    readOnly: row.readOnly,
    compact: row.compact ?? undefined,
    personId: row.createdBy,
  };

  return { agent, scene: toScene(scene) };
}

export function credentialsOf(c: Context): Credentials {
  const authorization = c.req.header("authorization");
  if (!authorization) return { cookie: c.req.header("cookie") };

  return { bearer: /^Bearer +(\S+)$/i.exec(authorization)?.[1] };
}

/** Check access to the scene first: a 403 tells the caller that the thing exists. */
export function requirePerson(caller: Caller, action: string): asserts caller is Person {
  if (caller.kind === "agent") {
    throw new PatchbayError("forbidden", `A scene token cannot ${action}.`, {
      suggestion: "A person must do this.",
    });
  }
}
