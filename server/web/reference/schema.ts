/** A schema as people read it. */
import type { Schema, Schemas } from "./description";

export interface Member {
  name: string;
  schema: Schema;
  isOptional: boolean;
}

const nameOf = ($ref: string): string => $ref.slice($ref.lastIndexOf("/") + 1);

/** Follows a reference, and joins the parts of an `allOf`. */
export function resolved(schema: Schema, schemas: Schemas): Schema {
  if (schema.$ref) return resolved(schemas[nameOf(schema.$ref)] ?? {}, schemas);
  if (!schema.allOf) return schema;

  const parts = schema.allOf.map((part) => resolved(part, schemas));

  return {
    ...Object.assign({}, ...parts),
    properties: Object.assign({}, ...parts.map(({ properties }) => properties)),
    required: parts.flatMap(({ required = [] }) => required),
  };
}

export function typeLabel(schema: Schema): string {
  const { $ref, items, allOf, type = "any", oneOf, anyOf = oneOf } = schema;

  if ($ref) return nameOf($ref);
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(" | ");
  if (items) return `list of ${typeLabel(items)}`;
  if (allOf) return typeLabel(allOf[0]);

  return [...new Set(anyOf?.map(typeLabel) ?? [type].flat())].join(" | ");
}

export function notesOf(schema: Schema): string {
  const { description, format, minimum, maximum, maxLength } = schema;

  // Every integer is bounded by what JavaScript can count, which tells a reader nothing.
  const isShown = (bound?: number): boolean =>
    bound !== undefined && Math.abs(bound) < Number.MAX_SAFE_INTEGER;

  return [
    description,
    format,
    isShown(minimum) && `at least ${minimum}`,
    isShown(maximum) && `at most ${maximum}`,
    maxLength && `up to ${maxLength.toLocaleString("en")} characters`,
    schema.default !== undefined && `${JSON.stringify(schema.default)} by default`,
  ]
    .filter(Boolean)
    .join(", ");
}

/** One level down: an object's properties, those of a list's items, or a union's choices. */
export function membersOf(schema: Schema, schemas: Schemas): Member[] {
  const { items, properties = {}, required = [], oneOf, anyOf = oneOf } = resolved(schema, schemas);

  if (items) return membersOf(items, schemas);

  if (anyOf?.some((choice) => membersOf(choice, schemas).length > 0)) {
    return anyOf.map((choice, index) => ({
      name: [index === 0 ? "either" : "or", kindOf(resolved(choice, schemas))].join(" ").trim(),
      schema: choice,
      isOptional: false,
    }));
  }

  return Object.entries(properties).map(([name, member]) => ({
    name,
    schema: member,
    isOptional: !required.includes(name),
  }));
}

/** The discriminator value of one member of a union. */
function kindOf({ properties = {} }: Schema): string {
  const fixed = Object.values(properties).find((property) => property.enum?.length === 1);

  return fixed ? typeLabel(fixed) : "";
}
