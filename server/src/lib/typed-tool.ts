import { z } from "zod";
import { messageOf, PatchbayError, quote } from "./errors";
import { formatPath, isObject, type JsonObject } from "./json";
import { type JsonSchema, mapSchema } from "./schema/json-schema";
import type { MCPContent, MCPToolResult, ToolContext, ToolDeclaration, ToolHandler } from "./tool";

export type { ToolContext, ToolHandler };

export interface ToolOptions<TInput extends z.ZodObject, TClient>
  extends Omit<ToolDeclaration, "inputSchema" | "handler"> {
  /** Leave it out for a tool with no arguments. */
  input?: TInput;
  /** Return text, any JSON value, or `toolContent(…)`. Throw to fail. */
  run(input: z.output<TInput>, context: ToolContext<TClient>): unknown;
}

export type DefineTool<TClient> = <TInput extends z.ZodObject>(
  options: ToolOptions<TInput, TClient>,
) => ToolDeclaration;

/**
 * A provider's typed tools. `tool` is `defineTool`, knowing the type of the provider's client.
 *
 * @example
 * export const tools: Tools<TidesClient> = (tool) => [tool({ … })];
 */
export type Tools<TClient = unknown> = (tool: DefineTool<TClient>) => ToolDeclaration[];

const TOOL_RESULT = z.strictObject({
  content: z.array(z.object({ type: z.enum(["text", "image", "audio", "resource"]) })).min(1),
  isError: z.boolean().optional(),
});

class ToolContent {
  constructor(readonly content: MCPContent[]) {}
}

/**
 * A typed tool's result when it has several parts, or an image.
 *
 * @example
 * return toolContent({ type: "image", data: bytes.toBase64(), mimeType: "image/png" });
 */
export function toolContent(...content: MCPContent[]): ToolContent {
  return new ToolContent(content);
}

/**
 * An argument that refers to an asset. The handler gets the service's own id. An `example` of one
 * shows a model its form, and lets the test kit make up calls.
 *
 * @example
 * z.object({ harbour: assetRef("tides_harbour").describe("The harbour to look at") })
 */
export function assetRef(assetType: string, example?: string): z.ZodString {
  return z
    .string()
    .min(1)
    .meta({ assetType, ...(example && { examples: [example] }) });
}

/**
 * A tool whose Zod schema types its handler. It is a plain declaration, so it fits wherever one does.
 *
 * @example
 * defineTool({
 *   name: "tides_get_harbour",
 *   description: "One harbour, with its position.",
 *   readOnly: true,
 *   input: z.object({ id: assetRef("tides_harbour") }),
 *   run: ({ id }, { http }) => http.get("/harbours/{id}", { params: { id } }),
 * });
 */
export function defineTool<TInput extends z.ZodObject, TClient = unknown>(
  options: ToolOptions<TInput, TClient>,
): ToolDeclaration;
export function defineTool({
  input: schema = z.object({}),
  run,
  ...declaration
}: ToolOptions<z.ZodObject, unknown>): ToolDeclaration {
  if (typeof run !== "function") throw new Error(`${quote(declaration.name)} has no run function`);

  return {
    ...declaration,
    inputSchema: toInputSchema(declaration.name, schema),
    handler: {
      check: (input) => void parseInput(schema, input),
      run: async (input, context) => toResult(await run(parseInput(schema, input), context)),
    },
  };
}

function toInputSchema(toolName: string, input: z.ZodObject): JsonSchema {
  if (!(input instanceof z.ZodType))
    throw new Error(`the input of ${quote(toolName)} is not a Zod schema`);

  let generated: JsonObject;
  try {
    generated = z.toJSONSchema(input, { io: "input" });
  } catch (thrown) {
    throw new Error(`the input of ${quote(toolName)} has no JSON form: ${messageOf(thrown)}`);
  }

  return mapSchema(generated, ({ $schema, ...schema }) => {
    // Zod spells out the range of every integer, which only costs the model tokens.
    if (schema.minimum === Number.MIN_SAFE_INTEGER) delete schema.minimum;
    if (schema.maximum === Number.MAX_SAFE_INTEGER) delete schema.maximum;

    // Zod would drop a misspelt argument silently, and the call would seem to have worked.
    if (schema.properties) schema.additionalProperties ??= false;

    return schema;
  });
}

function parseInput(schema: z.ZodObject, input: JsonObject): JsonObject {
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed.data;

  const [{ path, message }] = parsed.error.issues;
  const field = formatPath(path) || undefined;

  throw new PatchbayError("invalid_input", field ? `${quote(field)}: ${message}` : message, {
    field,
  });
}

/** The result of `executeTool`, in a tool that was moved from there. */
function isToolResult(value: unknown): value is MCPToolResult {
  return isObject(value) && "content" in value && TOOL_RESULT.safeParse(value).success;
}

function toResult(value: unknown): MCPToolResult {
  if (value instanceof ToolContent) return { content: value.content };

  if (isToolResult(value)) return value;

  if ([Response, Map, Set, Blob].some((kind) => value instanceof kind)) {
    throw new Error("the tool returned a value that has no JSON form, such as a Response or a Map");
  }

  const text = typeof value === "string" ? value : (JSON.stringify(value) ?? "Done.");

  return { content: [{ type: "text", text }] };
}
