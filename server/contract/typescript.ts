/** The console's types, from the same description that native apps are given. */
import { isObject } from "../src/lib/json";
import { type JsonSchema, typesOf } from "../src/lib/schema/json-schema";
import { type Description, operationsOf, refName } from "./description";

const HEADER = "// Written by `npm run contract` from the API's description. Do not edit it.";

type Operation = ReturnType<typeof operationsOf>[number];

export function toTypeScript(description: Description): string {
  const operations = operationsOf(description);

  const types = Object.entries(description.components.schemas).map(
    ([name, schema]) => `export type ${name} = ${typeOf(schema, "")};`,
  );
  const members = operations.map(
    (each) =>
      `  ${each.operationId}: {\n    request: ${requestOf(each)};\n    reply: ${replyOf(each)};\n  };`,
  );
  const routes = operations.map(
    ({ operationId, method, path }) => `  ${operationId}: ["${method}", "${path}"],`,
  );

  return `${[
    HEADER,
    ...types,
    `export interface Operations {\n${members.join("\n")}\n}`,
    `export const ROUTES = {\n${routes.join("\n")}\n} as const;`,
  ].join("\n\n")}\n`;
}

/** The path's parameters, beside `query` and `body`. */
function requestOf({ parameters = [], requestBody }: Operation): string {
  const objectOf = (place: string): Required<Pick<JsonSchema, "properties" | "required">> => {
    const found = parameters.filter((parameter) => parameter.in === place);

    return {
      properties: Object.fromEntries(found.map(({ name, schema }) => [name, schema])),
      required: found.filter(({ required }) => required).map(({ name }) => name),
    };
  };

  const { properties, required } = objectOf("path");
  const query = objectOf("query");
  const [body] = Object.values(requestBody?.content ?? {});

  if (Object.keys(query.properties).length > 0) properties.query = { type: "object", ...query };
  if (query.required.length > 0) required.push("query");

  if (body) {
    properties.body = body.schema;
    required.push("body");
  }

  return typeOf({ type: "object", properties, required }, "    ");
}

function replyOf({ responses }: Operation): string {
  const [reply] = Object.values(
    (responses[200] ?? responses[201] ?? responses[202])?.content ?? {},
  );

  return reply ? typeOf(reply.schema, "    ") : "unknown";
}

function typeOf(schema: JsonSchema, indent: string): string {
  const choices = schema.oneOf ?? schema.anyOf;
  const all = (parts: JsonSchema[], sign: string): string =>
    parts.map((part) => typeOf(part, indent)).join(sign);

  if (choices) return all(choices, " | ");
  if (schema.allOf) return all(schema.allOf, " & ");
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(" | ");
  if (schema.format === "binary" || schema.contentMediaType) return "Blob";

  const types = typesOf(schema).map((type) => typeNamed(type, schema, indent));

  return refName(schema) ?? (types.join(" | ") || "unknown");
}

function typeNamed(type: string, schema: JsonSchema, indent: string): string {
  if (type === "integer") return "number";
  if (type === "array")
    return `Array<${typeOf(isObject(schema.items) ? schema.items : {}, indent)}>`;
  if (type !== "object") return type;

  const { properties = {}, required = [], additionalProperties: others } = schema;
  const lines = Object.entries(properties).map(
    ([name, inner]) =>
      `${indent}  ${name}${required.includes(name) ? "" : "?"}: ${typeOf(inner, `${indent}  `)};`,
  );

  if (lines.length > 0) return `{\n${lines.join("\n")}\n${indent}}`;

  return isObject(others) ? `Record<string, ${typeOf(others, indent)}>` : "object";
}
