import { eq, or, sql } from "drizzle-orm";
import type { Db } from "../platform/database";
import { scenes } from "../platform/schema/identity";

export interface Scene {
  id: string;
  /** The root scene above it, or its own id. */
  orgId: string;
  parentId?: string;
  name: string;
  revision: number;
  createdAt: Date;
}

export function toScene({ parentId, ...row }: typeof scenes.$inferSelect): Scene {
  return { ...row, orgId: parentId ?? row.id, parentId: parentId ?? undefined };
}

export async function findScene(db: Db, id: string): Promise<Scene | undefined> {
  const [row] = await db.select().from(scenes).where(eq(scenes.id, id));

  return row && toScene(row);
}

/**
 * Runs a change to what toolsets are built from. Every server sees the new revision with its next
 * request and builds again. The organisation's row is locked first, so its changes take turns.
 */
export function changeScene<T>(
  db: Db,
  scene: Pick<Scene, "id" | "orgId">,
  scope: "org" | "scene",
  change: (tx: Db) => Promise<T>,
): Promise<T> {
  const affected =
    scope === "org"
      ? or(eq(scenes.id, scene.orgId), eq(scenes.parentId, scene.orgId))
      : eq(scenes.id, scene.id);

  return db.transaction(async (tx) => {
    await tx
      .select({ id: scenes.id })
      .from(scenes)
      .where(eq(scenes.id, scene.orgId))
      .for("no key update");
    await tx
      .update(scenes)
      .set({ revision: sql`${scenes.revision} + 1` })
      .where(affected);

    return change(tx);
  });
}
