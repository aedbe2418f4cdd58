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
 * Deletes a scene with its chats, calls, pins and tokens. An organisation must have lost its
 * accounts and workspaces first, so that one request cannot take everything, and grants are revoked.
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
