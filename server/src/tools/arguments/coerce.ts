import { isObject, type JsonObject, parseJson } from "../../lib/json";
import { type JsonSchema, typesOf } from "../../lib/schema/json-schema";
import type { SchemaValidator } from "../../lib/schema/validator";

const DECIMAL = /^-?(0|[1-9]\d*)(\.\d+)?$/;

/**
 * Converts a value to its schema's type wherever nothing is lost, and drops optional arguments that
 * a model filled with an empty value. What cannot be converted is left for validation to report.
 */
export function coerce(value: unknown, schema: JsonSchema, validator: SchemaValidator): unknown {
  let result = convert(value, schema);

  if (Array.isArray(result)) {
    result = result.map((item, index) =>
      coerceChild(item, schema.prefixItems?.[index] ?? schema.items, validator),
    );
  } else if (isObject(result)) {
    result = coerceProperties(result, schema, validator);
  }

  for (const part of schema.allOf ?? []) result = coerceChild(result, part, validator);

  return coerceToBranch(result, schema.anyOf ?? schema.oneOf ?? [], validator);
}

function coerceChild(
  value: unknown,
  schema: JsonSchema | boolean | undefined,
  validator: SchemaValidator,
): unknown {
  return isObject(schema) ? coerce(value, schema, validator) : value;
}

function coerceProperties(
  object: JsonObject,
  schema: JsonSchema,
  validator: SchemaValidator,
): JsonObject {
  const { properties = {}, additionalProperties, required = [] } = schema;

  const entries = Object.entries(object).flatMap(([name, given]) => {
    const own = Object.hasOwn(properties, name) ? properties[name] : additionalProperties;
    const value = coerceChild(given, own, validator);

    return !required.includes(name) && isEmptyOptional(value, own, validator)
      ? []
      : [[name, value]];
  });

  return Object.fromEntries(entries);
}

/** An empty value that the schema has no use for. One that it accepts may be meant: "" can clear a field. */
function isEmptyOptional(
  value: unknown,
  schema: JsonSchema | boolean | undefined,
  validator: SchemaValidator,
): boolean {
  const isEmpty =
    value === undefined ||
    value === null ||
    value === "" ||
    (typeof value === "object" && Object.keys(value).length === 0);
  if (!isEmpty) return false;

  if (!isObject(schema)) return schema === false || value === undefined;

  return (value === "" && schema.assetType !== undefined) || !validator.accepts(schema, value);
}

function coerceToBranch(
  value: unknown,
  branches: JsonSchema[],
  validator: SchemaValidator,
): unknown {
  const schemas = branches.filter(isObject);
  if (schemas.some((branch) => validator.accepts(branch, value))) return value;

  for (const branch of schemas) {
    const candidate = coerce(value, branch, validator);
    if (validator.accepts(branch, candidate)) return candidate;
  }

  return value;
}

function convert(value: unknown, schema: JsonSchema): unknown {
  const choices = schema.enum ?? ("const" in schema ? [schema.const] : []);
  const types = schema.type ? typesOf(schema) : choices.map(typeOf);
  const fits = (candidate: unknown): boolean =>
    types.includes(typeOf(candidate)) || (types.includes("integer") && Number.isInteger(candidate));

  if (types.length === 0 || fits(value)) return value;

  const converted = typeof value === "string" ? fromText(value.trim()) : toText(value);

  return converted !== undefined && fits(converted) ? converted : value;
}

function typeOf(value: unknown): string {
  if (value === null) return "null";

  return Array.isArray(value) ? "array" : typeof value;
}

function fromText(text: string): unknown {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
  if (text.startsWith("[") || text.startsWith("{")) return parseJson(text);

  return isExactNumber(text) ? Number(text) : undefined;
}

/** "01234" would lose its zero, and a 19-digit id its last digits. */
function isExactNumber(text: string): boolean {
  return (
    DECIMAL.test(text) &&
    String(Number(text)) === (text.includes(".") ? text.replace(/\.?0+$/, "") : text)
  );
}

/** A number past 2^53 has lost digits before it got here, so its text would be another id. */
function toText(value: unknown): string | undefined {
  const isExact = typeof value === "number" && Math.abs(value) <= Number.MAX_SAFE_INTEGER;

  return isExact || typeof value === "boolean" ? String(value) : undefined;
}
