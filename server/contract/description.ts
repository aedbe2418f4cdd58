/** As much of OpenAPI as the tools in this folder read. */
import type { JsonSchema } from "../src/lib/schema/json-schema";

interface Content {
  content?: Record<string, { schema: JsonSchema }>;
}

export interface Operation {
  operationId: string;
  summary?: string;
  security?: unknown[];
  parameters?: { name: string; in: string; required?: boolean; schema: JsonSchema }[];
  requestBody?: Content;
  responses: Record<string, Content>;
}

export interface Description {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, JsonSchema> };
}

export function operationsOf({
  paths,
}: Description): (Operation & { method: string; path: string })[] {
  return Object.entries(paths).flatMap(([path, byMethod]) =>
    Object.entries(byMethod).map(([method, operation]) => ({
      ...operation,
      method: method.toUpperCase(),
      path,
    })),
  );
}

export function refName({ $ref }: JsonSchema): string | undefined {
  return typeof $ref === "string" ? $ref.split("/").at(-1) : undefined;
}

/** A schema with its reference followed, and with what it extends merged in. */
export function flatten(description: Description, schema: JsonSchema): JsonSchema {
  const name = refName(schema);
  if (name) return flatten(description, description.components.schemas[name]);
  if (!schema.allOf) return schema;

  const parts = schema.allOf.map((part) => flatten(description, part));

  return {
    ...Object.assign({}, ...parts),
    properties: Object.assign({}, ...parts.map(({ properties }) => properties)),
    required: parts.flatMap(({ required = [] }) => required),
  };
}

export function variantsOf(schema: JsonSchema): JsonSchema[] | undefined {
  return schema.oneOf ?? schema.anyOf;
}

/** The one value of a variant's `type` property, which tells it from the others. */
export function tagOf(variant: JsonSchema): string | undefined {
  const values = variant.properties?.type?.enum;

  return values?.length === 1 ? String(values[0]) : undefined;
}
