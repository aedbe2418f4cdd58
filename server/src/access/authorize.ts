import { and, eq, type SQL, sql } from "drizzle-orm";
import type { Caller } from "../identity/callers";
import { findScene, lockOrganisation, type Scene, toScene } from "../identity/scene-store";
import { notFound, PatchbayError } from "../lib/errors";
import { BATCH_KEYS, batchedQuery, keyPart, ordinal } from "../platform/db/batched-query";
import type { Db } from "../platform/db/database";
import { members, type Role, scenes } from "../platform/db/schema/identity";

/** A scene, with the caller's role in it. A person has one role for a whole organisation. */
export interface OpenScene extends Scene {
  role: Role | "agent";
}

const sceneOfMember = batchedQuery("scenes_of_members", (db) =>
  db
    .select({ ordinal, scene: scenes, role: members.role })
    .from(BATCH_KEYS)
    .innerJoin(scenes, eq(scenes.id, keyPart(0)))
    .innerJoin(members, membershipOf(keyPart(1))),
);

/** Joins `scenes` to this person's row in `members`. */
export function membershipOf(personId: string | SQL): SQL | undefined {
  return and(
    eq(members.orgId, sql`coalesce(${scenes.parentId}, ${scenes.id})`),
    eq(members.personId, personId),
  );
}

/** The scene, or undefined if the caller has no access to it. */
export async function tryOpenScene(
  db: Db,
  caller: Caller,
  sceneId: string,
): Promise<OpenScene | undefined> {
  if (caller.kind === "agent") {
    if (caller.sceneId !== sceneId) return undefined;

    const scene = await findScene(db, sceneId);

    return scene && { ...scene, role: "agent" };
  }

  const [row] = await sceneOfMember(db, sceneId, caller.id);

  return row && { ...toScene(row.scene), role: row.role };
}

/** Throws the same 404 for a scene that does not exist and for one that the caller has no access to. */
export async function openScene(db: Db, caller: Caller, sceneId: string): Promise<OpenScene> {
  const scene = await tryOpenScene(db, caller, sceneId);
  if (!scene) throw notFound("scene", sceneId);

  return scene;
}

/**
 * Runs a change to who has access. The caller's role is read under the organisation's lock, so a
 * request that races its own sender's removal cannot leave a token or an invitation behind.
 */
export async function changeAccess<T>(
  db: Db,
  caller: Caller,
  sceneId: string,
  change: (tx: Db, scene: OpenScene) => Promise<T>,
): Promise<T> {
  const { orgId } = await openScene(db, caller, sceneId);

  return db.transaction(async (tx) => {
    await lockOrganisation(tx, orgId);

    return change(tx, await openScene(tx, caller, sceneId));
  });
}

export function requireOwner({ role }: OpenScene, action: string): void {
  if (role !== "owner")
    throw new PatchbayError("forbidden", `Only an owner of the organisation can ${action}.`);
}
