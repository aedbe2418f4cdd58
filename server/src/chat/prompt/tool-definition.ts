import { type JsonSchema, mapSchema } from "../../lib/schema/json-schema";
import { shorten } from "../../lib/text/text";
import { modelSchema } from "../../tools/toolset/tool-list";
import type { SceneTool } from "../../tools/toolset/toolset";

/** One tool, as it is sent to a model. */
export interface ToolDefinition {
  name: string;
  description: string;
  inputSchema: JsonSchema;
}

/** How many tool definitions a request may carry, and their total size. */
export interface ToolBudget {
  count: number;
  chars: number;
}

/** The most overhead that a vendor's wire format adds to one definition. */
const WRAPPING_CHARS = 64;

export function toDefinition(tool: SceneTool): ToolDefinition {
  const { name, description } = tool.declaration;

  return { name, description, inputSchema: modelSchema(tool) };
}

export function sizeOf(definition: ToolDefinition): number {
  return JSON.stringify(definition).length + WRAPPING_CHARS;
}

/** Takes items in order, and stops at the first that exceeds the budget. */
export function takeFitting<T>(
  items: T[],
  budget: ToolBudget,
  define: (item: T) => ToolDefinition,
): ToolDefinition[] {
  const taken: ToolDefinition[] = [];
  let chars = 0;

  for (const item of items.slice(0, budget.count)) {
    const definition = define(item);

    chars += sizeOf(definition);
    if (chars > budget.chars) break;

    taken.push(definition);
  }

  return taken;
}

/** Ordered from least to most lossy. Calls are still validated against the full schema. */
const ABRIDGEMENTS: ((schema: JsonSchema) => JsonSchema)[] = [
  (schema) => schema,
  (schema) => withLessText(schema, 200),
  (schema) => withLessText(schema, 0),
  (schema) => toDepth(withLessText(schema, 100), 4),
  (schema) => toDepth(withLessText(schema, 100), 2),
  (schema) => toDepth(withLessText(schema, 0), 2),
  (schema) => onlyRequired(toDepth(withLessText(schema, 100), 2)),
];

const MAX_DESCRIPTION_CHARS = 2_000;
const MAX_ENUM_VALUES = 50;

/** The definition itself if it fits, or else as much of it as does, with `note` to say so. */
export function abridge(whole: ToolDefinition, maxChars: number, note: string): ToolDefinition {
  if (sizeOf(whole) <= maxChars) return whole;

  const { name } = whole;
  const kept = Math.min(MAX_DESCRIPTION_CHARS, Math.ceil(maxChars / 4));
  const description = `${shorten(whole.description, kept)}\n${note}`;

  for (const shrink of ABRIDGEMENTS) {
    const shorter = { name, description, inputSchema: shrink(whole.inputSchema) };
    if (sizeOf(shorter) <= maxChars) return shorter;
  }

  return { name, description, inputSchema: { type: "object", properties: {} } };
}

function withLessText(root: JsonSchema, descriptionChars: number): JsonSchema {
  return mapSchema(root, ({ description, enum: choices, title, examples, $comment, ...rest }) => ({
    ...rest,
    ...(description &&
      descriptionChars > 0 && { description: shorten(description, descriptionChars) }),
    ...(choices && choices.length <= MAX_ENUM_VALUES && { enum: choices }),
  }));
}

/** Drops nested properties below `depth`, counted in schema path segments (two per property). */
function toDepth(root: JsonSchema, depth: number): JsonSchema {
  return mapSchema(root, (schema, path) => {
    if (path.length < depth) return schema;

    // Vendors refuse an array that has no items.
    const { type, description, enum: choices, items } = schema;
    const kept = Object.entries({ type, description, enum: choices, items });

    return Object.fromEntries(kept.filter(([, value]) => value !== undefined));
  });
}

function onlyRequired({ properties = {}, required = [] }: JsonSchema): JsonSchema {
  const kept = Object.entries(properties).filter(([name]) => required.includes(name));

  return { type: "object", properties: Object.fromEntries(kept), required };
}
