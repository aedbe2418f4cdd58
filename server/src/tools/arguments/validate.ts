import type { ErrorObject } from "ajv";
import { messageOf, PatchbayError, quote } from "../../lib/errors";
import { formatPath, isObject, type JsonObject } from "../../lib/json";
import type { SchemaValidator } from "../../lib/schema/validator";
import { shorten } from "../../lib/text/text";
import type { SceneTool } from "../toolset/toolset";

/** Checks the arguments against the whole schema. The error names the field, so a model can fix it. */
export function validate(tool: SceneTool, input: JsonObject, validator: SchemaValidator): void {
  const check = validator.compile(tool.schema);

  // The last error is the outermost: for a union, it is about the union and not about one branch.
  const error = check(input) ? undefined : check.errors?.at(-1);
  if (error) throw explain(error);

  try {
    tool.declaration.handler?.check(input);
  } catch (thrown) {
    if (thrown instanceof PatchbayError) throw thrown;

    throw new PatchbayError("provider_error", `${tool.provider.name} failed: ${messageOf(thrown)}`);
  }
}

function explain(error: ErrorObject): PatchbayError {
  const { missingProperty, additionalProperty } = error.params;

  const path = error.instancePath
    .split("/")
    .slice(1)
    .map((step) =>
      /^\d+$/.test(step) ? Number(step) : step.replaceAll("~1", "/").replaceAll("~0", "~"),
    );

  const named: string | undefined = missingProperty ?? additionalProperty;
  const field = formatPath(named === undefined ? path : [...path, named]) || undefined;
  const [problem, suggestion] = describe(error);

  return new PatchbayError("invalid_input", `${field ? quote(field) : "The input"} ${problem}.`, {
    field,
    suggestion,
  });
}

function describe({
  keyword,
  params,
  message,
  data,
  parentSchema,
}: ErrorObject): [problem: string, suggestion?: string] {
  const properties = isObject(parentSchema?.properties) ? parentSchema.properties : {};

  switch (keyword) {
    case "required": {
      const missing = properties[params.missingProperty];

      return [
        "is required",
        isObject(missing) && missing.description
          ? `Its description: ${missing.description}`
          : undefined,
      ];
    }
    case "additionalProperties":
      return [
        "is not an argument here",
        `The arguments are: ${Object.keys(properties).join(", ") || "none"}.`,
      ];
    case "enum":
      return [
        `must be one of ${params.allowedValues.map((value: unknown) => JSON.stringify(value)).join(", ")}`,
      ];
    case "type":
      return [`must be of the type ${[params.type].flat().join(" or ")}, not ${show(data)}`];
    case "anyOf":
    case "oneOf":
      return ["must fit one of the forms in the tool's schema"];
    default:
      return [message ?? "is not valid"];
  }
}

/** A long value is described and not cut, since a cut could leave half of a secret unredacted. */
function show(value: unknown): string {
  const text = JSON.stringify(value);
  if (shorten(text, 60) === text) return text;

  return Array.isArray(value) ? "an array" : `this ${typeof value}`;
}
