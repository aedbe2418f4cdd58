/** A version describes itself with a whole OpenAPI document, of which an AI needs two schemas. */
import { isObject, type JsonSchema } from "patchbay";
import { followPointer, mapSchema } from "patchbay/schema";
import type { Version } from "./replies";

/** A schema may refer to itself. */
const MAX_DEPTH = 12;

/** The schema with its references filled in, and without what only Replicate's own form uses. */
export function schemaOf(version: Version, name: "Input" | "Output"): JsonSchema | undefined {
  const lookUp = (ref: unknown): JsonSchema | undefined => {
    const target = followPointer(version.openapi_schema, String(ref));

    return isObject(target) ? target : undefined;
  };

  const root = lookUp(`#/components/schemas/${name}`);
  if (!root) return undefined;

  return mapSchema(root, ({ allOf, ...own }, path) => {
    // The choices of an input are kept apart from it, as `allOf: [{ $ref }]`.
    const { $ref, ...schema } = allOf?.length === 1 ? { ...allOf[0], ...own } : { allOf, ...own };
    const whole: JsonSchema = { ...(path.length < MAX_DEPTH && lookUp($ref)), ...schema };

    return Object.fromEntries(
      Object.entries(whole).filter(([keyword]) => !/^(title$|x-)/.test(keyword)),
    );
  });
}
