/** An Actor's input schema is JSON Schema mixed with the layout of a form. */

import { type Http, HttpError, isObject, type JsonSchema, parseJson } from "patchbay";
import { mapSchema } from "patchbay/schema";
import { Build, inData } from "./replies";

const LAYOUT = /^(title$|schemaVersion$|section|group|placeholder)/;

/** These editors stand for a shape that the schema does not spell out. */
const SHAPES = new Map<unknown, JsonSchema>([
  ["stringList", { items: { type: "string" } }],
  ["requestListSources", { items: { type: "object", properties: { url: { type: "string" } } } }],
  [
    "keyValue",
    {
      items: { type: "object", properties: { key: { type: "string" }, value: { type: "string" } } },
    },
  ],
]);

/** Undefined for an Actor that declares no input, or has never been built. */
export async function getInputSchema(http: Http, actor: string): Promise<JsonSchema | undefined> {
  try {
    const { actorDefinition, inputSchema = "" } = await http.get("/actors/{actor}/builds/default", {
      params: { actor },
      schema: inData(Build),
    });

    // An older build has it only as text.
    const schema = actorDefinition?.input ?? parseJson(inputSchema);

    return isObject(schema) ? mapSchema(schema, withoutLayout) : undefined;
  } catch (thrown) {
    if (thrown instanceof HttpError && thrown.status === 404) return undefined;

    throw thrown;
  }
}

function withoutLayout({ editor, prefill, example, ...schema }: JsonSchema): JsonSchema {
  // The form begins with `prefill`, but a run through the API does not get it.
  const sample = prefill ?? example;

  return {
    ...SHAPES.get(editor),
    ...Object.fromEntries(Object.entries(schema).filter(([keyword]) => !LAYOUT.test(keyword))),
    examples: sample === undefined ? schema.examples : [sample],
  };
}
