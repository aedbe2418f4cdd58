import { type JsonSchema, mapSchema } from "../../lib/schema/json-schema";
import { shorten } from "../../lib/text/text";
import { modelSchema } from "../../tools/toolset/tool-list";
import type { SceneTool } from "../../tools/toolset/toolset";

/** What a model is told about one tool. */
export interface ToolDefinition {
  name: string;
  description: string;
  inputSchema: JsonSchema;
}

/** How much of a request tools may take. */
export interface Room {
  count: number;
  chars: number;
}

/** The most that a wire format puts around a definition. */
const WRAPPING_CHARS = 64;

export function toDefinition(tool: SceneTool): ToolDefinition {
  const { name, description } = tool.declaration;

  return { name, description, inputSchema: modelSchema(tool) };
}

export function sizeOf(definition: ToolDefinition): number {
  return JSON.stringify(definition).length + WRAPPING_CHARS;
}

/** The items from the first up to the one that no longer fits. */
export function takeFitting<T>(
  items: T[],
  room: Room,
  define: (item: T) => ToolDefinition,
): ToolDefinition[] {
  const taken: ToolDefinition[] = [];
  let chars = 0;

  for (const item of items.slice(0, room.count)) {
    const definition = define(item);

    chars += sizeOf(definition);
    if (chars > room.chars) break;

    taken.push(definition);
  }

  return taken;
}

/** From the least loss to the most. Calls are still checked against the whole schema. */
const ABRIDGEMENTS: ((schema: JsonSchema) => JsonSchema)[] = [
  (schema) => schema,
  (schema) => withLessText(schema, 200),
  (schema) => withLessText(schema, 0),
  (schema) => toDepth(withLessText(schema, 100), 4),
  (schema) => toDepth(withLessText(schema, 100), 2),
  (schema) => toDepth(withLessText(schema, 0), 2),
  (schema) => onlyRequired(toDepth(withLessText(schema, 100), 2)),
];

const LONGEST_DESCRIPTION = 2_000;
const LONGEST_ENUM = 50;

/** The definition itself if it fits, or else as much of it as does, with `note` to say so. */
export function abridge(whole: ToolDefinition, maxChars: number, note: string): ToolDefinition {
  if (sizeOf(whole) <= maxChars) return whole;

  const { name } = whole;
  const kept = Math.min(LONGEST_DESCRIPTION, Math.ceil(maxChars / 4));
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
    ...(choices && choices.length <= LONGEST_ENUM && { enum: choices }),
  }));
}

/** Below `depth`, in steps of a schema's path, only the type is told. A property takes two steps. */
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
