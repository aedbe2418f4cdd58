import { messageOf } from "../errors";
import type { JsonObject } from "../json";
import type { LeftOutTool } from "../provider-client";
import { shorten, storable } from "../text/text";
import type { ToolDeclaration } from "../tool";
import { distinctNames, renameProperties, toIdentifier } from "./names";
import { type Outline, restoreInput } from "./outline";
import { repairSchema } from "./schema";

/** Some clients allow 60 characters for a tool's name and its server's together. */
const NAME_LENGTH = 50;
const TITLE_CHARS = 200;
const DESCRIPTION_CHARS = 4_000;

/** Many tools can refer to one large schema, so a small source can make a huge list. */
const TOTAL_CHARS = 20_000_000;

/** A tool as an external source describes it, which may break the rules of model APIs. */
export interface ExternalTool {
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
  /** The data that `restoreInput` needs, for a tool that is stored as JSON. */
  outline: Outline;
  /** Turns a call's arguments into those that the original tool takes. */
  restoreInput(input: JsonObject): JsonObject;
}

/**
 * Converts external tools to valid declarations. A tool that cannot be converted is left out, and
 * the rest are kept. `prefix` begins with the provider's id, and should be short.
 *
 * @example
 * importTools("tides_north", [{ name: "get-forecast", inputSchema }]); // tides_north_get_forecast
 */
export function importTools(
  prefix: string,
  outside: ExternalTool[],
): { tools: ImportedTool[]; leftOut: LeftOutTool[] } {
  const names = distinctNames(
    outside.map(({ name }) => name),
    NAME_LENGTH,
    (name) => `${toIdentifier(prefix)}_${toIdentifier(name) || "tool"}`,
    (name) => toIdentifier(name) === name,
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
      chars += JSON.stringify([imported.declaration, imported.outline]).length;
      tools.push(imported);
    } catch (thrown) {
      leftOut.push({ name: tool.name, reason: `It is left out because ${messageOf(thrown)}.` });
    }
  }

  return { tools, leftOut };
}

function importTool(name: string, tool: ExternalTool): ImportedTool {
  const repaired = repairSchema(tool.inputSchema ?? {}, tool.refRoot);
  const { schema, originals } = renameProperties(repaired.schema);
  const outline = { parts: repaired.parts, originals: Object.fromEntries(originals) };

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
    outline,
    restoreInput: (input) => restoreInput(input, outline),
  };
}

function tidy(text: string | undefined, length: number): string {
  return storable(shorten(text?.trim() ?? "", length));
}
