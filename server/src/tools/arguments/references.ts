import { isObject } from "../../lib/json";
import type { JsonSchema, SchemaPath } from "../../lib/schema/json-schema";

export interface ReferenceVisitor {
  /** Returns the value to use in place of an argument that refers to an asset. */
  reference(value: unknown, assetType: string, path: SchemaPath): unknown;
  /** Called for an argument that the schema does not declare. */
  undeclared(path: SchemaPath): void;
}

/** Rebuilds a value, passing each reference to an asset through the visitor, wherever in the schema it is declared. */
export function mapReferences(
  value: unknown,
  schemas: unknown[],
  visitor: ReferenceVisitor,
  path: SchemaPath = [],
): unknown {
  const forms = schemas.flatMap(formsOf);
  const assetType = forms.find((form) => form.assetType)?.assetType;

  if (Array.isArray(value)) {
    // On an array, the keyword is about its items.
    return value.map((item, index) => {
      const own = forms.flatMap((form) => [form.prefixItems?.[index] ?? form.items, form.contains]);

      return mapReferences(item, [...own, { assetType }], visitor, [...path, index]);
    });
  }

  if (assetType) return visitor.reference(value, assetType, path);
  if (!isObject(value)) return value;

  const defaults = forms
    .flatMap((form) => Object.entries(form.properties ?? {}))
    .filter(
      ([, property]) =>
        property.default !== undefined &&
        formsOf(property).some((form) => form.assetType || form.items?.assetType),
    )
    .map(([name, property]) => [name, property.default]);

  const entries = Object.entries({ ...Object.fromEntries(defaults), ...value }).map(
    ([name, child]) => {
      const own = forms.flatMap((form) => schemasOfProperty(form, name));
      if (own.length === 0 && (path.length === 0 || forms.some((form) => form.properties)))
        visitor.undeclared([...path, name]);

      return [name, mapReferences(child, own, visitor, [...path, name])];
    },
  );

  return Object.fromEntries(entries);
}

/** A schema, and every branch that speaks of the same value. */
function formsOf(schema: unknown): JsonSchema[] {
  if (!isObject(schema)) return [];

  const { anyOf, oneOf, allOf, dependentSchemas } = schema;
  const dependent = isObject(dependentSchemas) ? Object.values(dependentSchemas) : [];

  return [
    schema,
    ...[anyOf, oneOf, allOf, schema.then, schema.else, dependent].flat().flatMap(formsOf),
  ];
}

function schemasOfProperty(
  { properties = {}, patternProperties, additionalProperties }: JsonSchema,
  name: string,
): unknown[] {
  const patterns = isObject(patternProperties) ? Object.entries(patternProperties) : [];

  const named = [
    ...(Object.hasOwn(properties, name) ? [properties[name]] : []),
    ...patterns.filter(([pattern]) => new RegExp(pattern).test(name)).map(([, schema]) => schema),
  ];

  return named.length > 0 ? named : [additionalProperties].filter(isObject);
}
