import { eq } from "drizzle-orm";
import { type OpenScene, openScene, requireOwner } from "../access/authorize";
import { isAccountOf } from "../accounts/accounts";
import type { Caller } from "../identity/callers";
import { changeScene } from "../identity/scene-store";
import { PatchbayError, quote } from "../lib/errors";
import { assets } from "../platform/db/schema/assets";
import { scenes } from "../platform/db/schema/identity";
import type { Platform } from "../platform/platform";

/**
 * Deletes a scene with its chats, calls, pins and tokens. An organisation's accounts and workspaces
 * must be removed first, so that grants get revoked and one request cannot delete everything.
 */
export async function deleteScene(
  app: Pick<Platform, "db">,
  caller: Caller,
  sceneId: string,
): Promise<OpenScene> {
  const scene = await openScene(app.db, caller, sceneId);
  requireOwner(scene, "delete scenes");

  await changeScene(app.db, scene, "scene", async (tx) => {
    const workspaces = await tx.$count(scenes, eq(scenes.parentId, sceneId));
    const accounts = await tx.$count(assets, isAccountOf(sceneId));

    if (workspaces + accounts > 0) {
      throw new PatchbayError(
        "conflict",
        `${quote(scene.name)} still has ${workspaces} workspaces and ${accounts} accounts.`,
        {
          suggestion: "Remove those first.",
        },
      );
    }

    await tx.delete(scenes).where(eq(scenes.id, sceneId));
  });

  return scene;
}
