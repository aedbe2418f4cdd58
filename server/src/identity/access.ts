import { notFound, PatchbayError } from "../lib/errors";
import type { Platform } from "../platform/platform";
import type { Caller } from "./callers";
import { findScene, type Scene } from "./scene-store";

/** The scene, if it is within the caller's reach. */
export async function reachScene(
  { db }: Platform,
  caller: Caller,
  sceneId: string,
): Promise<Scene | undefined> {
  if (caller.kind === "agent" && caller.sceneId !== sceneId) return undefined;

  return findScene(db, sceneId);
}

/** The scene, or the same error whether it is out of reach or does not exist. */
export async function openScene(
  platform: Platform,
  caller: Caller,
  sceneId: string,
): Promise<Scene> {
  const scene = await reachScene(platform, caller, sceneId);
  if (!scene) throw notFound("scene", sceneId);

  return scene;
}

/** Check reach first: a 403 tells the caller that the thing exists. */
export function requirePerson(caller: Caller, action: string): void {
  if (caller.kind === "agent") {
    throw new PatchbayError("forbidden", `A scene token cannot ${action}.`, {
      suggestion: "A person must do this.",
    });
  }
}
