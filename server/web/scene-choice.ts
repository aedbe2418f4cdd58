const KEY = "patchbay.scene";

/** The scene that this browser was last in. */
export function lastScene(): string | null {
  return localStorage.getItem(KEY);
}

export function rememberScene(id: string): void {
  localStorage.setItem(KEY, id);
}
