import { eq, or, type SQL, sql } from "drizzle-orm";
import { notFound } from "../lib/errors";
import { BATCH_KEYS, batchedQuery, keyPart, ordinal } from "../platform/db/batched-query";
import type { Db } from "../platform/db/database";
import { scenes } from "../platform/db/schema/identity";

export interface Scene {
  id: string;
  /** Its parent's id, or its own if it is an organisation. */
  orgId: string;
  parentId?: string;
  name: string;
  revision: number;
  createdAt: Date;
}

export function toScene({ parentId, ...row }: typeof scenes.$inferSelect): Scene {
  return { ...row, orgId: parentId ?? row.id, parentId: parentId ?? undefined };
}

const sceneById = batchedQuery("scenes_by_id", (db) =>
  db
    .select({ ordinal, scene: scenes })
    .from(BATCH_KEYS)
    .innerJoin(scenes, eq(scenes.id, keyPart(0))),
);

export async function findScene(db: Db, id: string): Promise<Scene | undefined> {
  const [row] = await sceneById(db, id);

  return row && toScene(row.scene);
}

/**
 * Runs a change to what toolsets are built from. Every server sees the new revision with its next
 * request and rebuilds. The organisation's row is locked first, so its changes are serialised.
 */
export function changeScene<T>(
  db: Db,
  scene: Pick<Scene, "id" | "orgId">,
  scope: "org" | "scene",
  change: (tx: Db) => Promise<T>,
): Promise<T> {
  const affected = scope === "org" ? inOrganisation(scene.orgId) : eq(scenes.id, scene.id);

  return db.transaction(async (tx) => {
    await lockOrganisation(tx, scene.orgId);

    const raised = await tx
      .update(scenes)
      .set({ revision: sql`${scenes.revision} + 1` })
      .where(affected)
      .returning({ id: scenes.id });
    if (!raised.some(({ id }) => id === scene.id)) throw notFound("scene", scene.id);

    return change(tx);
  });
}

export function inOrganisation(orgId: string): SQL | undefined {
  return or(eq(scenes.id, orgId), eq(scenes.parentId, orgId));
}

export async function lockOrganisation(tx: Db, orgId: string): Promise<void> {
  await tx.select({ id: scenes.id }).from(scenes).where(eq(scenes.id, orgId)).for("no key update");
}
