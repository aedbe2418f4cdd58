import { and, eq, type SQL, sql } from "drizzle-orm";
import type { Caller, Person } from "../identity/callers";
import { findScene, lockOrganisation, type Scene, toScene } from "../identity/scene-store";
import { notFound, PatchbayError } from "../lib/errors";
import type { Db } from "../platform/db/database";
import { members, type Role, scenes } from "../platform/db/schema/identity";
import type { Platform } from "../platform/platform";

/** A scene, with what the caller is to it. A person has one role in a whole organisation. */
export interface OpenScene extends Scene {
  role: Role | "agent";
}

/** A transaction has no `lookups`, which read outside it. */
type Reader = Pick<Platform, "db"> & Partial<Pick<Platform, "lookups">>;

/** The scene that came with an agent's token serves the start of that one request, and is not read twice. */
const JUST_NOW_MS = 100;

/** Joins `scenes` to this person's row in `members`. */
export function membershipOf(personId: string): SQL | undefined {
  return and(
    eq(members.orgId, sql`coalesce(${scenes.parentId}, ${scenes.id})`),
    eq(members.personId, personId),
  );
}

/** The scene, if it is within the caller's reach. */
export async function reachScene(
  { db, lookups }: Reader,
  caller: Caller,
  sceneId: string,
): Promise<OpenScene | undefined> {
  if (caller.kind === "agent") {
    if (caller.sceneId !== sceneId) return undefined;

    const { read } = caller;
    const scene =
      read && Date.now() - read.at < JUST_NOW_MS ? read.scene : await findScene(db, sceneId);

    return scene && { ...scene, role: "agent" };
  }

  const [row] = lookups
    ? await lookups.sceneOfMember.add([sceneId, caller.id])
    : await db
        .select({ scene: scenes, role: members.role })
        .from(scenes)
        .innerJoin(members, membershipOf(caller.id))
        .where(eq(scenes.id, sceneId));

  return row && { ...toScene(row.scene), role: row.role };
}

/** The scene, or the same error whether it is out of reach or does not exist. */
export async function openScene(
  platform: Reader,
  caller: Caller,
  sceneId: string,
): Promise<OpenScene> {
  const scene = await reachScene(platform, caller, sceneId);
  if (!scene) throw notFound("scene", sceneId);

  return scene;
}

/**
 * For a change to who has access. The caller's role is read under the organisation's lock, so a
 * request that races its own sender's removal cannot leave a token or an invitation behind.
 */
export async function changeAccess<T>(
  platform: Platform,
  caller: Caller,
  sceneId: string,
  change: (tx: Db, scene: OpenScene) => Promise<T>,
): Promise<T> {
  const { orgId } = await openScene(platform, caller, sceneId);

  return platform.db.transaction(async (tx) => {
    await lockOrganisation(tx, orgId);

    return change(tx, await openScene({ db: tx }, caller, sceneId));
  });
}

/** Check reach first: a 403 tells the caller that the thing exists. */
export function requirePerson(caller: Caller, action: string): asserts caller is Person {
  if (caller.kind === "agent") {
    throw new PatchbayError("forbidden", `A scene token cannot ${action}.`, {
      suggestion: "A person must do this.",
    });
  }
}

export function requireOwner({ role }: OpenScene, action: string): void {
  if (role !== "owner")
    throw new PatchbayError("forbidden", `Only an owner of the organisation can ${action}.`);
}
