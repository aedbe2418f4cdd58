import { z } from "zod";
import { PatchbayError, quote } from "../lib/errors";
import { formatPath, isObject } from "../lib/json";
import { type JsonSchema, mapSchema } from "../lib/schema/json-schema";
import { shorten, storable } from "../lib/text/text";
import type { ProviderRegistry } from "../providers/registry";
import { coerce } from "./arguments/coerce";

/** A tool that Patchbay answers itself, for a chat or over MCP. It is no call, and is not in the log. */
export interface OwnTool<Context, State, Answer = string> {
  definition: { name: string; description: string; inputSchema: JsonSchema };
  answer(app: Context, state: State, input: unknown): Promise<Answer>;
}

interface OwnToolOptions<TInput extends z.ZodObject, Context, State, Answer> {
  name: string;
  description: string;
  input: TInput;
  run(app: Context, state: State, input: z.output<TInput>): Promise<Answer>;
}

export function defineOwnTool<
  TInput extends z.ZodObject,
  Context extends { registry: ProviderRegistry },
  State,
  Answer,
>({
  name,
  description,
  input: shape,
  run,
}: OwnToolOptions<TInput, Context, State, Answer>): OwnTool<Context, State, Answer> {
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
