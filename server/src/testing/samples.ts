/** Made-up values: a tool's arguments, and an account's form. */
import { sample } from "openapi-sampler";
import type { ConfigFieldDefinition } from "../lib/form-fields";
import { isObject, type JsonObject } from "../lib/json";
import type { JsonSchema } from "../lib/schema/json-schema";
import type { UnifiedProvider } from "../providers/unified";

const SAMPLING = { skipNonRequired: true, enablePatterns: true, quiet: true };

/** The required arguments, from the schema's `examples`, choices and formats. */
export function sampleInput(
  { checks }: UnifiedProvider,
  { name, inputSchema }: { name: string; inputSchema: JsonSchema },
): JsonObject {
  const made = sample(JSON.parse(JSON.stringify(inputSchema)), SAMPLING);

  return { ...(isObject(made) && made), ...checks?.inputs?.[name] };
}

/** `key` goes in the field of the credential, and something like it in every other required secret. */
export function sampleFields(
  form: ConfigFieldDefinition[],
  credentialField: string,
  key: string,
): JsonObject {
  const needed = form.filter(
    (field) => field.id === credentialField || (field.required && field.default === undefined),
  );

  return Object.fromEntries(
    needed.map((field) => [field.id, field.id === credentialField ? key : sampleValue(field, key)]),
  );
}

function sampleValue({ id, type }: ConfigFieldDefinition, key: string): unknown {
  switch (type.kind) {
    case "secret":
      return `${key}-${id}`;
    case "url":
      return "https://service.example";
    case "number":
      return type.min ?? 1;
    case "toggle":
      return true;
    case "select":
      return type.options[0].value;
    default:
      // It differs between accounts, as an id that goes with a secret would.
      return `${id.replaceAll("_", "")}${Bun.hash(key).toString(36)}`;
  }
}
