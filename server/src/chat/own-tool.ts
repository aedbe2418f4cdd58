import { z } from "zod";
import { PatchbayError, quote } from "../lib/errors";
import { formatPath, isObject } from "../lib/json";
import { type JsonSchema, mapSchema } from "../lib/json-schema";
import { shorten, storable } from "../lib/text";
import { coerce } from "../tools/call/coerce";
import type { ToolsContext } from "../tools/context";
import type { RunState } from "./run-hold";
import type { ToolDefinition } from "./tool-definition";

/** A tool that Patchbay answers itself. It only reads what is stored, so it has no call and no policy. */
export interface OwnTool {
  definition: ToolDefinition;
  answer(app: ToolsContext, state: RunState, input: unknown): Promise<string>;
}

interface OwnToolOptions<TInput extends z.ZodObject> {
  name: string;
  description: string;
  input: TInput;
  run(app: ToolsContext, state: RunState, input: z.output<TInput>): Promise<string>;
}

export function defineOwnTool<TInput extends z.ZodObject>({
  name,
  description,
  input: shape,
  run,
}: OwnToolOptions<TInput>): OwnTool {
  const generated: Record<string, unknown> = z.toJSONSchema(shape, { io: "input" });
  const inputSchema: JsonSchema = mapSchema(generated, ({ $schema, maximum, ...rest }) => rest);

  return {
    definition: { name, description, inputSchema },

    async answer(app, state, input) {
      const parsed = shape.safeParse(coerce(input ?? {}, inputSchema, app.registry.validator));
      if (parsed.success) return run(app, state, parsed.data);

      const [{ path, message }] = parsed.error.issues;
      const field = formatPath(path) || undefined;
      const problem = isObject(input) ? shorten(storable(message), 200) : "It is not a JSON object";

      throw new PatchbayError(
        "invalid_input",
        `${field ? quote(field) : "The input"}: ${problem}.`,
        {
          field,
          suggestion: `The arguments are: ${Object.keys(shape.shape).join(", ")}.`,
        },
      );
    },
  };
}
