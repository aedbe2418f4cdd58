/** Fits tools' schemas to what an API reads. Calls are still validated against the whole schema. */
import type { LanguageModelV4CallOptions, LanguageModelV4FunctionTool } from "@ai-sdk/provider";
import { isObject } from "../json";
import { type JsonSchema, mapSchema, typesOf } from "../schema/json-schema";

type Tools = LanguageModelV4CallOptions["tools"];

const OPENAPI_KEYWORDS = [
  "type",
  "title",
  "description",
  "default",
  "enum",
  "properties",
  "required",
  "items",
  "anyOf",
  "minimum",
  "maximum",
  "minItems",
  "maxItems",
  "minLength",
  "maxLength",
  "pattern",
];

/** Passes every schema within every tool through `change`. */
export function fitSchemas(tools: Tools, change: (schema: JsonSchema) => JsonSchema): Tools {
  return tools?.map((tool) => {
    if (tool.type !== "function") return tool;

    const fitted = mapSchema(tool.inputSchema as JsonSchema, change);

    return { ...tool, inputSchema: fitted as LanguageModelV4FunctionTool["inputSchema"] };
  });
}

/**
 * One schema in the subset that OpenAPI 3.0 has. A rule that the subset cannot hold moves into
 * the description, where the model still reads it.
 */
export function toOpenApiSubset(schema: JsonSchema): JsonSchema {
  const entries = Object.entries(respell(schema));

  const fits = ([keyword, value]: [string, unknown]): boolean =>
    keyword === "enum"
      ? Array.isArray(value) && value.every((choice) => typeof choice === "string")
      : OPENAPI_KEYWORDS.includes(keyword);

  const kept: JsonSchema = Object.fromEntries(entries.filter(fits));
  const notes = entries
    .filter((entry) => !fits(entry) && isWorthSaying(...entry))
    .map(([keyword, value]) => `${keyword}: ${JSON.stringify(value)}`);

  if (notes.length === 0) return kept;

  return {
    ...kept,
    description: [kept.description, `(${notes.join("; ")})`].filter(Boolean).join(" "),
  };
}

/** Rewrites `const`, `oneOf` and a list of types with the subset's keywords. */
function respell({ const: only, oneOf, ...rest }: JsonSchema): JsonSchema {
  const schema: JsonSchema = { ...rest };

  if (only !== undefined) schema.enum = [only];
  if (oneOf) schema[schema.anyOf ? "oneOf" : "anyOf"] = oneOf;
  if (!Array.isArray(schema.type)) return schema;

  const { type: _list, items, properties, required, ...shared } = schema;

  const branches = typesOf(schema).map(
    (type): JsonSchema => ({
      type,
      ...(type === "array" && { items }),
      ...(type === "object" && { properties, required }),
    }),
  );

  return { anyOf: branches, ...shared };
}

function isWorthSaying(keyword: string, value: unknown): boolean {
  if (keyword === "additionalProperties") return isObject(value) && Object.keys(value).length > 0;

  return !keyword.startsWith("$");
}
