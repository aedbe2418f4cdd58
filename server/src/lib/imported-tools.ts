import type { LeftOutTool } from "../job-provider";
import type { ToolDeclaration } from "../providers/base";
import { messageOf } from "./errors";
import { distinctNames, renameProperties, restoreNames, toWords } from "./imported-tools-names";
import { repairSchema } from "./imported-tools-schema";
import { isObject, type JsonObject } from "./json";
import type { JsonSchema } from "./json-schema";
import { shorten, storable } from "./text";

/** Some clients allow 60 characters for a tool's name and its server's together. */
const NAME_LENGTH = 50;
const TITLE_CHARS = 200;
const DESCRIPTION_CHARS = 4_000;

/** Many tools can refer to one large schema, so a small source can make a huge list. */
const TOTAL_CHARS = 20_000_000;

/** A tool as somebody else wrote it, with no thought of the rules that models have. */
export interface OutsideTool {
  name: string;
  title?: string;
  description?: string;
  inputSchema: unknown;
  /** The document that its references point into, if that is not the schema itself. */
  refRoot?: JsonObject;
}

export interface ImportedTool {
  originalName: string;
  declaration: ToolDeclaration;
  /** The original of each property that was renamed, by its new name. */
  originalProperties: Map<string, string>;
  /** Turns a call's arguments into those that the original tool takes. */
  restoreInput(input: JsonObject): JsonObject;
}

/**
 * Makes tools from outside fit Patchbay's rules. One that cannot be made to is left out, alone.
 * `prefix` begins with the provider's id, and should be short.
 *
 * @example
 * importTools("tides_north", [{ name: "get-forecast", inputSchema }]); // tides_north_get_forecast
 */
export function importTools(
  prefix: string,
  outside: OutsideTool[],
): { tools: ImportedTool[]; leftOut: LeftOutTool[] } {
  const names = distinctNames(
    outside.map(({ name }) => name),
    NAME_LENGTH,
    (name) => `${toWords(prefix)}_${toWords(name) || "tool"}`,
    (name) => toWords(name) === name,
  );

  const tools: ImportedTool[] = [];
  const leftOut: LeftOutTool[] = [];
  let chars = 0;

  for (const tool of outside) {
    const name = names.get(tool.name);
    names.delete(tool.name);

    try {
      if (!name) throw new Error("an earlier tool has the same name");
      if (chars > TOTAL_CHARS)
        throw new Error("the tools before it are already too large together");

      const imported = importTool(name, tool);
      chars += JSON.stringify(imported.declaration).length;
      tools.push(imported);
    } catch (thrown) {
      leftOut.push({ name: tool.name, reason: `It is left out because ${messageOf(thrown)}.` });
    }
  }

  return { tools, leftOut };
}

/** What `restoreInput` does, for an imported tool that has been kept as plain data. */
export function restoreInput(
  input: JsonObject,
  schema: JsonSchema,
  originalProperties: Map<string, string>,
): JsonObject {
  const restored = restoreNames(input, [schema], originalProperties);

  return isObject(restored) ? restored : input;
}

function importTool(name: string, tool: OutsideTool): ImportedTool {
  const { schema, originals } = renameProperties(
    repairSchema(tool.inputSchema ?? {}, tool.refRoot),
  );
  const title = tidy(tool.title, TITLE_CHARS);
  const description = tidy(tool.description, DESCRIPTION_CHARS) || title;

  return {
    originalName: tool.name,
    declaration: {
      name,
      ...(title && { title }),
      description: description || tidy(tool.name, TITLE_CHARS) || name,
      inputSchema: schema,
    },
    originalProperties: originals,
    restoreInput: (input) => restoreInput(input, schema, originals),
  };
}

function tidy(text: string | undefined, length: number): string {
  return storable(shorten(text?.trim() ?? "", length));
}
