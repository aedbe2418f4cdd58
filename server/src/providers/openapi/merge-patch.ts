/** In a merge patch, `null` removes a field. Descriptions seldom say so in the schema. */

import { isObject, type JsonSchema } from "patchbay";
import { orNull } from "patchbay/schema";

export const MERGE_PATCH_HINT = "Leave a field out to keep it. null removes it.";

export function isMergePatchType(contentType: string): boolean {
  return /merge-patch\+json/i.test(contentType);
}

/** Lets every field of the argument `body` be `null`, which would otherwise be dropped as filler. */
export function allowRemovals(root: JsonSchema): JsonSchema {
  const { properties = {} } = root;

  return { ...root, properties: { ...properties, body: withRemovableFields(properties.body) } };
}

/** A list is replaced whole, so its items stay as they are. */
function withRemovableFields(schema: JsonSchema): JsonSchema {
  const { properties, additionalProperties, anyOf } = schema;
  const removable = (field: JsonSchema): JsonSchema => orNull(withRemovableFields(field));

  return {
    ...schema,
    ...(properties && {
      properties: Object.fromEntries(
        Object.entries(properties).map(([name, field]) => [name, removable(field)]),
      ),
    }),
    ...(isObject(additionalProperties) && {
      additionalProperties: removable(additionalProperties),
    }),
    ...(anyOf && { anyOf: anyOf.map(withRemovableFields) }),
  };
}
