const PROSE = new Set([
  "description",
  "summary",
  "title",
  "example",
  "examples",
  "tags",
  "$schema",
]);

/** The keys of these are names, so one may be called "description". */
const MAPS = new Set(["properties", "schemas", "$defs"]);

/** A schema or an API description without what only people read, which is most of its size. */
export function withoutProse<T>(value: T, isMap = false): T {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((each) => withoutProse(each)) as T;

  const entries = Object.entries(value)
    .filter(([key]) => isMap || !PROSE.has(key))
    .map(([key, each]) => [key, withoutProse(each, !isMap && MAPS.has(key))]);

  return Object.fromEntries(entries);
}
