import { and, eq, gt, isNull, type SQL, sql } from "drizzle-orm";
import { type Caller, requirePerson, SCENE_TOKEN_PREFIX, tokenStatus } from "../identity/callers";
import { invalidField, notFound, PatchbayError } from "../lib/errors";
import { type WithoutNulls, withoutNulls } from "../lib/objects";
import type { Db } from "../platform/db/database";
import { type Page, type PageRequest, toPage } from "../platform/db/paging";
import { sceneTokens, type TokenRow } from "../platform/db/schema/identity";
import { digest, newId, newSecret } from "../platform/ids";
import { changeAccess, openScene, requireOwner } from "./authorize";

export interface TokenView extends WithoutNulls<Omit<TokenRow, "hash" | "revokedAt">> {
  status: ReturnType<typeof tokenStatus>;
}

export interface TokenSettings {
  name?: string;
  readOnly?: boolean;
  /** Whether MCP offers search, describe and call tools instead of the full list. Null decides by tool count. */
  compact?: boolean | null;
  /** Null for never. */
  expiresAt?: Date | null;
}

/** The token is returned only here. Only its hash is stored. */
export function createToken(
  db: Db,
  caller: Caller,
  sceneId: string,
  settings: TokenSettings & { name: string },
): Promise<TokenView & { token: string }> {
  return changeAccess(db, caller, sceneId, async (tx) => {
    requirePerson(caller, "create tokens");

    if (settings.expiresAt && settings.expiresAt <= new Date())
      throw invalidField("expiresAt", "expiresAt has already passed.");

    const token = newSecret(SCENE_TOKEN_PREFIX);
    const [row] = await tx
      .insert(sceneTokens)
      .values({ ...settings, id: newId("tok"), sceneId, hash: digest(token), createdBy: caller.id })
      .returning();

    return { ...toTokenView(row), token };
  });
}

export async function listTokens(
  db: Db,
  caller: Caller,
  sceneId: string,
  page: PageRequest,
): Promise<Page<TokenView>> {
  await openScene(db, caller, sceneId);
  requirePerson(caller, "list tokens");

  const rows = await db
    .select()
    .from(sceneTokens)
    .where(
      and(
        eq(sceneTokens.sceneId, sceneId),
        page.cursor ? gt(sceneTokens.id, page.cursor) : undefined,
      ),
    )
    .orderBy(sceneTokens.id)
    .limit(page.limit + 1);

  return toPage(rows, page, toTokenView);
}

export async function changeToken(
  db: Db,
  caller: Caller,
  sceneId: string,
  id: string,
  settings: TokenSettings,
): Promise<TokenView> {
  const row = await openToken(db, caller, sceneId, id);
  if (row.revokedAt)
    throw new PatchbayError("conflict", "A revoked token cannot be changed.", {
      suggestion: "Create a new one.",
    });

  const [changed] = await db
    .update(sceneTokens)
    .set({ name: row.name, ...settings })
    .where(eq(sceneTokens.id, id))
    .returning();

  return toTokenView(changed);
}

/** The row stays, so that the call log can still name it. */
export async function revokeToken(
  db: Db,
  caller: Caller,
  sceneId: string,
  id: string,
): Promise<TokenView> {
  const row = await openToken(db, caller, sceneId, id);

  const [revoked = row] = await revokeTokens(db, eq(sceneTokens.id, id));

  return toTokenView(revoked);
}

/** Returns the tokens that it revoked. One that was already revoked keeps its time of revocation. */
export function revokeTokens(db: Db, ...conditions: [SQL, ...SQL[]]): Promise<TokenRow[]> {
  return db
    .update(sceneTokens)
    .set({ revokedAt: sql`now()` })
    .where(and(...conditions, isNull(sceneTokens.revokedAt)))
    .returning();
}

export async function findToken(db: Db, id: string): Promise<TokenView | undefined> {
  const [row] = await db.select().from(sceneTokens).where(eq(sceneTokens.id, id));

  return row && toTokenView(row);
}

/** A member manages their own tokens, and an owner everyone's. */
async function openToken(db: Db, caller: Caller, sceneId: string, id: string): Promise<TokenRow> {
  const scene = await openScene(db, caller, sceneId);
  requirePerson(caller, "change tokens");

  const [row] = await db
    .select()
    .from(sceneTokens)
    .where(and(eq(sceneTokens.id, id), eq(sceneTokens.sceneId, sceneId)));
  if (!row) throw notFound("token", id);
  if (row.createdBy !== caller.id) requireOwner(scene, "change another person's token");

  return row;
}

function toTokenView(row: TokenRow): TokenView {
  const { hash, revokedAt, ...shown } = row;

  return { ...withoutNulls(shown), status: tokenStatus(row) };
}
