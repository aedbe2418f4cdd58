import { unescape as unescapeUrl } from "node:querystring";
import { isObject } from "../json";

/** JSON Schema 2020-12, with Patchbay's one keyword of its own. */
export interface JsonSchema {
  type?: string | string[];
  description?: string;
  properties?: Record<string, JsonSchema>;
  required?: string[];
  additionalProperties?: boolean | JsonSchema;
  items?: JsonSchema;
  prefixItems?: JsonSchema[];
  enum?: unknown[];
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  allOf?: JsonSchema[];
  /** This argument refers to an asset of the type `provider_type`. */
  assetType?: string;
  [keyword: string]: unknown;
}

export type SchemaPath = (string | number)[];

const HOLDS_NAMED = ["properties", "patternProperties", "dependentSchemas", "$defs", "definitions"];
const HOLDS_LIST = ["anyOf", "oneOf", "allOf", "prefixItems"];
const HOLDS_ONE = [
  "items",
  "additionalProperties",
  "propertyNames",
  "contains",
  "not",
  "if",
  "then",
  "else",
];

/**
 * Rebuilds a schema from the top down, passing it and each schema inside it through `change`.
 * It tells keywords from names, so a property called `items` or `assetType` is safe.
 */
export function mapSchema(
  schema: JsonSchema,
  change: (schema: JsonSchema, path: SchemaPath) => JsonSchema,
  path: SchemaPath = [],
): JsonSchema {
  const descend = (child: unknown, ...steps: SchemaPath): unknown =>
    isObject(child) ? mapSchema(child, change, [...path, ...steps]) : child;

  const rebuild = (keyword: string, value: unknown): unknown => {
    if (HOLDS_ONE.includes(keyword)) return descend(value, keyword);

    if (HOLDS_LIST.includes(keyword) && Array.isArray(value)) {
      return value.map((child, index) => descend(child, keyword, index));
    }

    if (HOLDS_NAMED.includes(keyword) && isObject(value)) {
      return Object.fromEntries(
        Object.entries(value).map(([name, child]) => [name, descend(child, keyword, name)]),
      );
    }

    return value;
  };

  return Object.fromEntries(
    Object.entries(change(schema, path)).map(([keyword, value]) => [
      keyword,
      rebuild(keyword, value),
    ]),
  );
}

/** The schema and every schema inside it. */
export function listSchemas(root: JsonSchema): { schema: JsonSchema; path: SchemaPath }[] {
  const found: { schema: JsonSchema; path: SchemaPath }[] = [];

  mapSchema(root, (schema, path) => {
    found.push({ schema, path });
    return schema;
  });

  return found;
}

/** A schema's `type`, always as a list. */
export function typesOf(schema: JsonSchema): string[] {
  return [schema.type ?? []].flat();
}

/** Inlines each `$ref`, since some models refuse them. Throws for one that is circular or unresolved. */
export function inlineRefs(root: JsonSchema): JsonSchema {
  const expand = (schema: JsonSchema, trail: string[]): JsonSchema =>
    mapSchema(schema, ({ $ref, $defs, definitions, $schema, $id, ...rest }) => {
      if (typeof $ref !== "string") return rest;
      if (trail.includes($ref)) throw new Error(`the $ref "${$ref}" is circular`);

      return { ...expand(lookUp(root, $ref), [...trail, $ref]), ...rest };
    });

  return expand(root, []);
}

function lookUp(root: JsonSchema, ref: string): JsonSchema {
  const target = followPointer(root, ref);
  if (!isObject(target)) throw new Error(`the $ref "${ref}" points to nothing in this schema`);

  return target;
}

/** What a reference such as `#/$defs/tag` points to. One to another document gives `undefined`. */
export function followPointer(root: unknown, ref: string): unknown {
  const [origin, ...steps] = ref.split("/");
  let target = origin === "#" ? root : undefined;

  for (const step of steps) {
    const key = unescapeUrl(step).replaceAll("~1", "/").replaceAll("~0", "~");
    if (typeof target !== "object" || !target || !Object.hasOwn(target, key)) return undefined;

    target = Reflect.get(target, key);
  }

  return target;
}
