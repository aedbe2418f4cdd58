/**
 * Rebuilds an external schema from keywords that are known to be safe. The result may accept more
 * than the original did: the service still validates what it is sent.
 */
import { quote } from "../errors";
import { isObject, type JsonObject } from "../json";
import { followPointer, type JsonSchema, typesOf } from "../schema/json-schema";
import { shorten, storable } from "../text/text";
import { type Outline, outlineParts } from "./outline";

/** A schema that is too large at one depth is tried at the next. Anything deeper keeps only its type. */
const DEPTHS = [10, 6, 4, 3, 2, 1];
const MAX_SCHEMAS = 600;
const MAX_CHARS = 100_000;
const MAX_NESTING = 60;
const MAX_CHOICES = 500;
const DESCRIPTION_CHARS = 1_000;

const TYPES = ["string", "number", "integer", "boolean", "object", "array", "null"];
const BOUNDS = ["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"];
const COUNTS = ["minLength", "maxLength", "minItems", "maxItems"];
const CHECKED_FORMATS = ["date", "date-time", "uuid"];
const INTEGER_FORMATS = ["int32", "int64"];

interface Walk {
  root: JsonObject;
  /** The schemas that enclose this one. */
  trail: Set<JsonObject>;
  /** Every schema visited so far, in order. */
  met: Set<JsonObject>;
  schemasLeft: number;
  charsLeft: number;
}

class TooLarge extends Error {}

/** Returns an object schema with no references, or throws the reason why there can be none. */
export function repairSchema(
  schema: unknown,
  refRoot?: JsonObject,
): { schema: JsonSchema; parts: Outline["parts"] } {
  if (!isObject(schema)) throw new Error("its input schema is not an object");
  const root = refRoot ?? schema;

  for (const depth of DEPTHS) {
    const walk: Walk = {
      root,
      trail: new Set(),
      met: new Set(),
      schemasLeft: MAX_SCHEMAS,
      charsLeft: MAX_CHARS,
    };

    try {
      const repaired = asArguments(repair(schema, depth, walk));

      return { schema: repaired, parts: outlineParts([...walk.met], root) };
    } catch (thrown) {
      if (!(thrown instanceof TooLarge)) throw thrown;
    }
  }

  throw new Error("its input schema is too large, even with nested objects left open");
}

function repair(source: unknown, depth: number, walk: Walk): JsonSchema {
  if (--walk.schemasLeft < 0 || walk.trail.size > MAX_NESTING) throw new TooLarge();
  if (!isObject(source)) return {};

  walk.met.add(source);

  const own = plainKeywords(source);
  walk.charsLeft -= JSON.stringify(own).length;
  if (walk.charsLeft < 0) throw new TooLarge();

  if (typesOf(own).includes("array")) own.items = {};
  if (walk.trail.has(source)) return own;

  walk.trail.add(source);
  const beside = (part: unknown): JsonSchema => repair(part, depth, walk);
  const parts = listOf(source.allOf).map(beside);

  if (typeof source.$ref === "string") parts.push(beside(lookUp(walk.root, source.$ref)));

  // Branches that have been loosened may overlap, so oneOf could refuse what is right.
  const forms = listOf(source.oneOf ?? source.anyOf);
  if (forms.length > 0 && depth > 0) own.anyOf = forms.map(beside);

  if (depth > 0) Object.assign(own, innerKeywords(source, own, depth - 1, walk));
  walk.trail.delete(source);

  const whole = parts.reduce(merge, own);

  return declareRequired(source.nullable === true ? orNull(whole) : whole);
}

function lookUp(root: JsonObject, ref: string): unknown {
  const shown = quote(shorten(ref, 200));
  if (!ref.startsWith("#")) throw new Error(`the $ref ${shown} is remote, and is not fetched`);

  const target = followPointer(root, ref);
  if (target === undefined) throw new Error(`the $ref ${shown} points to nothing`);

  return target;
}

function plainKeywords(source: JsonObject): JsonSchema {
  const schema: JsonSchema = {};

  const types = TYPES.filter((type) => [source.type].flat().includes(type));
  if (types.length > 0) schema.type = types.length === 1 ? types[0] : types;

  // An enum value of the wrong type, as when YAML's quotes are left off, could never validate.
  const choices = choicesOf(source);
  const canBeMet = choices.every((choice) => isOfType(choice, types));

  const description = describe(source, canBeMet ? [] : choices);
  if (description) schema.description = description;
  if (canBeMet && choices.length > 0) schema.enum = choices;

  if (isScalar(source.default)) schema.default = source.default;

  const formats = types.includes("integer") ? INTEGER_FORMATS : CHECKED_FORMATS;
  if (formats.some((format) => format === source.format)) schema.format = source.format;

  for (const keyword of [...BOUNDS, ...COUNTS]) {
    const given = source[keyword];
    const value =
      typeof given === "string" && /^-?\d+(\.\d+)?$/.test(given) ? Number(given) : given;
    const isCount = Number.isSafeInteger(value) && Number(value) >= 0;

    if (BOUNDS.includes(keyword) ? Number.isFinite(value) : isCount) schema[keyword] = value;
  }

  return schema;
}

function choicesOf(source: JsonObject): unknown[] {
  const choices = "const" in source ? [source.const] : listOf(source.enum);

  return choices.length <= MAX_CHOICES && choices.every(isScalar) ? [...new Set(choices)] : [];
}

function isOfType(choice: unknown, types: string[]): boolean {
  if (choice === null || types.length === 0) return true;

  return types.includes(typeof choice) || (types.includes("integer") && Number.isInteger(choice));
}

/** A pattern can backtrack without end, so it is described to the model and never run. */
function describe(
  { description, title, pattern, format, type }: JsonObject,
  uncheckedChoices: unknown[],
): string {
  const text = description ?? title;
  const isHint = type === "string" && !CHECKED_FORMATS.some((checked) => checked === format);

  const sentences = [
    typeof text === "string" && shorten(text, DESCRIPTION_CHARS).trim(),
    typeof format === "string" && isHint && `Format: ${shorten(format, 40)}.`,
    uncheckedChoices.length > 0 &&
      `Values: ${shorten(uncheckedChoices.join(", "), DESCRIPTION_CHARS)}.`,
    typeof pattern === "string" && `Pattern: ${shorten(pattern, 200)}`,
  ];

  return storable(sentences.filter(Boolean).join(" "));
}

function innerKeywords(source: JsonObject, own: JsonSchema, depth: number, walk: Walk): JsonSchema {
  const { properties, additionalProperties, items } = source;
  const inside = (part: unknown): JsonSchema => repair(part, depth, walk);
  const schema: JsonSchema = {};

  if (isObject(properties)) {
    schema.properties = Object.fromEntries(
      Object.entries(properties).map(([name, child]) => [name, inside(child)]),
    );
  }

  // A read-only property is required only in replies.
  const required = listOf(source.required)
    .filter((name) => typeof name === "string")
    .filter((name) => !(isObject(properties) && isReadOnly(properties[name])));
  if (required.length > 0) schema.required = [...new Set(required)];

  walk.charsLeft -= [...Object.keys(schema.properties ?? {}), ...required].join('"":{},').length;
  if (walk.charsLeft < 0) throw new TooLarge();

  // With patterns and branches, the names that are allowed are not all in `properties`.
  const hasAllNames = !source.patternProperties && !own.anyOf;
  if (hasAllNames && additionalProperties === false) schema.additionalProperties = false;
  if (hasAllNames && isObject(additionalProperties)) {
    schema.additionalProperties = inside(additionalProperties);
  }

  if (isObject(items) && !source.prefixItems) schema.items = inside(items);

  return schema;
}

/** The intersection of two schemas. Where they conflict, the first wins. */
function merge(first: JsonSchema, second: JsonSchema): JsonSchema {
  const merged = { ...second, ...first };

  if (first.properties && second.properties) {
    const properties = new Map(Object.entries(second.properties));
    for (const [name, child] of Object.entries(first.properties)) {
      properties.set(name, merge(child, properties.get(name) ?? {}));
    }

    merged.properties = Object.fromEntries(properties);
    delete merged.additionalProperties;
  }

  if (first.items && second.items) merged.items = merge(first.items, second.items);
  if (first.required && second.required) {
    merged.required = [...new Set([...first.required, ...second.required])];
  }

  return merged;
}

/** The same schema, but accepting `null` too. */
export function orNull(schema: JsonSchema): JsonSchema {
  return {
    ...schema,
    ...(schema.type && { type: [...new Set([...typesOf(schema), "null"])] }),
    ...(schema.enum && { enum: [...new Set([...schema.enum, null])] }),
    ...(schema.anyOf && { anyOf: [...schema.anyOf, { type: "null" }] }),
  };
}

function declareRequired(schema: JsonSchema): JsonSchema {
  const { properties = {}, required = [] } = schema;
  const missing = required.filter((name) => !Object.hasOwn(properties, name));
  if (missing.length === 0) return schema;

  const added = Object.fromEntries(missing.map((name) => [name, {}]));

  return { ...schema, properties: { ...properties, ...added } };
}

function asArguments(schema: JsonSchema): JsonSchema {
  if (schema.type && !typesOf(schema).includes("object")) {
    throw new Error(`its input is of the type ${typesOf(schema).join(" or ")}, not an object`);
  }

  const { properties = {}, required = [], additionalProperties } = withoutUnion(schema);

  return {
    type: "object",
    properties,
    ...(required.length > 0 && { required }),
    ...(additionalProperties !== undefined && { additionalProperties }),
  };
}

/** Models refuse a union at the root. This offers every branch's arguments, and requires what all do. */
function withoutUnion({ anyOf, ...schema }: JsonSchema): JsonSchema {
  if (!anyOf) return schema;

  const forms = anyOf.map(withoutUnion);
  const byName = Map.groupBy(
    forms.flatMap((form) => Object.entries(form.properties ?? {})),
    ([name]) => name,
  );

  const properties = [...byName].map(([name, entries]): [string, JsonSchema] => {
    const choices = [...new Map(entries.map(([, one]) => [JSON.stringify(one), one])).values()];

    return [name, choices.length === 1 ? choices[0] : { anyOf: choices }];
  });

  const required = [...byName.keys()].filter((name) =>
    forms.every((form) => form.required?.includes(name)),
  );

  return merge(schema, { properties: Object.fromEntries(properties), required });
}

function isReadOnly(schema: unknown): boolean {
  return isObject(schema) && schema.readOnly === true;
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** A number past 2^53 was rounded when it was read, so it is not the one that was written. */
function isScalar(value: unknown): boolean {
  if (typeof value === "number") return Math.abs(value) <= Number.MAX_SAFE_INTEGER;

  return value === null || ["string", "boolean"].includes(typeof value);
}
