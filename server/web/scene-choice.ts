import type { Scene } from "./contract";

const KEY = "patchbay.scene";

/** The scene that this browser was last in. */
export function lastScene(): string | null {
  return localStorage.getItem(KEY);
}

export function rememberScene(id: string): void {
  localStorage.setItem(KEY, id);
}

/** A workspace goes by its organisation's name too. */
export function sceneLabel({ name, parentId }: Scene, scenes: Scene[]): string {
  return [scenes.find(({ id }) => id === parentId)?.name, name].filter(Boolean).join(" / ");
}
