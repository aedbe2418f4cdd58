import { and, eq, gt } from "drizzle-orm";
import { PatchbayError } from "../lib/errors";
import { newId } from "../platform/ids";
import { type Page, type PageRequest, toPage } from "../platform/paging";
import type { Platform } from "../platform/platform";
import { scenes } from "../platform/schema/identity";
import { openScene, requirePerson } from "./access";
import type { Caller } from "./callers";
import { type Scene, toScene } from "./scene-store";

export async function createScene(
  platform: Platform,
  caller: Caller,
  { name, parentId }: { name: string; parentId?: string },
): Promise<Scene> {
  const parent = parentId ? await openScene(platform, caller, parentId) : undefined;
  requirePerson(caller, "create scenes");

  if (parent?.parentId) {
    throw new PatchbayError("invalid_request", "A workspace cannot hold other scenes.", {
      field: "parentId",
      suggestion: `Use its organisation, ${parent.orgId}.`,
    });
  }

  const [row] = await platform.db
    .insert(scenes)
    .values({ id: newId("scn"), name, parentId: parent?.id })
    .returning();

  return toScene(row);
}

export async function listScenes(
  { db }: Platform,
  caller: Caller,
  page: PageRequest,
): Promise<Page<Scene>> {
  const rows = await db
    .select()
    .from(scenes)
    .where(
      and(
        caller.kind === "agent" ? eq(scenes.id, caller.sceneId) : undefined,
        page.cursor ? gt(scenes.id, page.cursor) : undefined,
      ),
    )
    .orderBy(scenes.id)
    .limit(page.limit + 1);

  return toPage(rows, page, toScene);
}
