/** Which scene the console is in. */
import { createContext, use } from "react";
import type { Person, Scene } from "../api/contract";

export interface Here {
  me: Person;
  scene: Scene;
  scenes: Scene[];
  isOwner: boolean;
  enter(sceneId: string): void;
}

export const HereContext = createContext<Here | undefined>(undefined);

export function useHere(): Here {
  const here = use(HereContext);
  if (!here) throw new Error("This page belongs inside the shell.");

  return here;
}

const KEY = "patchbay.scene";

/** Each tab has its own current scene. A new tab starts in the one that was used last. */
export function lastScene(): string | null {
  return sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);
}

export function rememberScene(id: string): void {
  sessionStorage.setItem(KEY, id);
  localStorage.setItem(KEY, id);
}

/** A workspace's label includes its organisation's name. */
export function sceneLabel({ name, parentId }: Scene, scenes: Scene[]): string {
  return [scenes.find(({ id }) => id === parentId)?.name, name].filter(Boolean).join(" / ");
}
