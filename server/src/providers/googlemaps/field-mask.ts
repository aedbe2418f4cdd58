import { isObject } from "patchbay";
import { z } from "zod";

/**
 * Request options that read a reply with `schema`, and ask for its fields and no others. Places and
 * Routes require such a mask and set the price by it, so a field added to a schema may cost money.
 */
export function masked<T>(schema: z.ZodType<T>): {
  schema: z.ZodType<T>;
  headers: Record<string, string>;
  readOnly: true;
} {
  const mask = pathsIn(z.toJSONSchema(schema, { io: "input" }), []).join(",");

  return { schema, headers: { "X-Goog-FieldMask": mask }, readOnly: true };
}

function pathsIn(schema: unknown, path: string[]): string[] {
  const { items, properties } = isObject(schema) ? schema : {};

  if (items) return pathsIn(items, path);
  if (!isObject(properties)) return [path.join(".")];

  return Object.entries(properties).flatMap(([key, inner]) => pathsIn(inner, [...path, key]));
}
