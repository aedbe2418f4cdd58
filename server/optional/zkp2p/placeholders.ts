const PLACEHOLDER = /\{\{(\w+)\}\}/g;

/** The index of the chosen transaction in its list, from 0. */
export const INDEX = "INDEX";

/** Searches every string inside the value. */
export function placeholdersIn(value: unknown): string[] {
  return Array.from(JSON.stringify(value ?? "").matchAll(PLACEHOLDER), ([, name]) => name);
}

export function usesIndex(value: unknown): boolean {
  return placeholdersIn(value).includes(INDEX);
}

/** Puts the values in as they are, as a prover does. Other placeholders stay. */
export function fill(text: string, values: Record<string, string>): string {
  return text.replace(PLACEHOLDER, (whole, name: string) =>
    Object.hasOwn(values, name) ? values[name] : whole,
  );
}

export function atIndex(text: string, index: number): string {
  return fill(text, { [INDEX]: String(index) });
}
