import { and, eq, gt, isNull } from "drizzle-orm";
import { type Caller, requirePerson } from "../identity/callers";
import type { IdentityContext } from "../identity/context";
import { toScene } from "../identity/scene-store";
import { invalidField } from "../lib/errors";
import type { Db } from "../platform/db/database";
import { type Page, type PageRequest, toPage } from "../platform/db/paging";
import { members, scenes } from "../platform/db/schema/identity";
import { install } from "../platform/db/schema/people";
import { newId } from "../platform/ids";
import { membershipOf, type OpenScene, openScene, requireOwner } from "./authorize";

export async function createScene(
  platform: Pick<IdentityContext, "db" | "afterNewOrganisation">,
  caller: Caller,
  { name, parentId }: { name: string; parentId?: string },
): Promise<OpenScene> {
  const parent = parentId ? await openScene(platform.db, caller, parentId) : undefined;
  requirePerson(caller, "create scenes");

  if (!parent) {
    const org = await platform.db.transaction((tx) => createOrganisation(tx, caller.id, name));
    await platform.afterNewOrganisation();

    return org;
  }

  if (parent.parentId) {
    throw invalidField(
      "parentId",
      "A workspace cannot contain other scenes.",
      `Use its organisation, ${parent.orgId}.`,
    );
  }

  const [row] = await platform.db
    .insert(scenes)
    .values({ id: newId("scn"), name, parentId: parent.id })
    .returning();

  return { ...toScene(row), role: parent.role };
}

export async function createOrganisation(
  tx: Db,
  ownerId: string,
  name: string,
): Promise<OpenScene> {
  const [row] = await tx
    .insert(scenes)
    .values({ id: newId("scn"), name })
    .returning();
  await tx.insert(members).values({ orgId: row.id, personId: ownerId, role: "owner" });

  // The first organisation gets the API keys in the server's environment. With open sign-up a
  // stranger could create one sooner, so only the first owner's counts.
  await tx
    .update(install)
    .set({ firstOrgId: row.id })
    .where(and(isNull(install.firstOrgId), eq(install.firstOwnerId, ownerId)));

  return { ...toScene(row), role: "owner" };
}

export async function renameScene(
  db: Db,
  caller: Caller,
  sceneId: string,
  name: string,
): Promise<OpenScene> {
  const scene = await openScene(db, caller, sceneId);
  requireOwner(scene, "rename scenes");

  await db.update(scenes).set({ name }).where(eq(scenes.id, sceneId));

  return { ...scene, name };
}

export async function listScenes(
  db: Db,
  caller: Caller,
  page: PageRequest,
): Promise<Page<OpenScene>> {
  if (caller.kind === "agent") return { items: [await openScene(db, caller, caller.sceneId)] };

  const rows = await db
    .select({ id: scenes.id, scene: scenes, role: members.role })
    .from(scenes)
    .innerJoin(members, membershipOf(caller.id))
    .where(page.cursor ? gt(scenes.id, page.cursor) : undefined)
    .orderBy(scenes.id)
    .limit(page.limit + 1);

  return toPage(rows, page, ({ scene, role }) => ({ ...toScene(scene), role }));
}
