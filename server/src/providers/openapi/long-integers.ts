/** A JavaScript number loses digits above 2^53, so a longer integer travels as text until it is sent. */
import { formatPath, type JsonSchema, PatchbayError, quote } from "patchbay";
import { mapSchema, typesOf } from "patchbay/schema";

/** 2^53 has this many. Shorter text is made a number before it is validated. */
const MIN_DIGITS = 16;

const DIGITS: JsonSchema = {
  type: "string",
  minLength: MIN_DIGITS,
  description: "Its digits, if above 2^53",
};

/** Lets each integer that could be long be given as text too. */
export function allowDigits(root: JsonSchema): JsonSchema {
  // The walk goes on into the branches made here.
  const made = new Set<JsonSchema>();

  return mapSchema(root, (schema) => {
    if (made.has(schema) || !mayBeLong(schema)) return schema;

    const { description, ...integer } = schema;
    made.add(integer);

    return { ...(description && { description }), anyOf: [integer, DIGITS] };
  });
}

function mayBeLong(schema: JsonSchema): boolean {
  const types = typesOf(schema);
  if (!types.includes("integer") || types.includes("string") || schema.enum) return false;
  if (Number(schema.maximum ?? schema.exclusiveMaximum) <= Number.MAX_SAFE_INTEGER) return false;

  // One with a default is a count or a page, and a second form would only cost tokens.
  return schema.format ? schema.format === "int64" : (schema.default ?? undefined) === undefined;
}

/** Makes a `bigint` of the digits that stand for an integer. */
export function restoreInteger(value: unknown, types: string[], path: PropertyKey[]): unknown {
  if (!types.includes("integer")) return value;

  if (Number.isInteger(value) && !Number.isSafeInteger(value) && !types.includes("number")) {
    throw invalid(path, "is above 2^53, so it may have been rounded. Give its digits as a string");
  }

  if (typeof value !== "string" || types.includes("string")) return value;
  if (/^-?[1-9]\d*$/.test(value)) return BigInt(value);
  if (value.length < MIN_DIGITS) return value;

  throw invalid(path, "must be a whole number, in digits alone");
}

/** `JSON.stringify`, with each `bigint` as a number. */
export function toJson(value: unknown): string {
  // Bun has rawJSON, but TypeScript does not declare it yet.
  const { rawJSON } = JSON as JSON & { rawJSON(text: string): unknown };

  return JSON.stringify(value, (_key, child: unknown) =>
    typeof child === "bigint" ? rawJSON(String(child)) : child,
  );
}

function invalid(path: PropertyKey[], problem: string): PatchbayError {
  const field = formatPath(path);

  return new PatchbayError("invalid_input", `${quote(field)} ${problem}.`, { field });
}
