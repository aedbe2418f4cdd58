import Ajv from "ajv/dist/2020";
import { hasSpecs, readSpec } from "../vendors/files";

const loaded = new Map();

/** One of the files says OpenAPI 3.1, and also has keywords of 3.0 and of an older JSON Schema. */
function modernise(_key, value) {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;

  const { $recursiveAnchor, $recursiveRef, ...schema } = value;
  if ($recursiveRef) return {};
  if (typeof schema.nullable !== "boolean") return schema;

  const { nullable, ...rest } = schema;

  return nullable ? { anyOf: [rest, { type: "null" }] } : rest;
}

function load(vendor) {
  if (!loaded.has(vendor)) {
    const description = JSON.stringify(readSpec(`${vendor}/openapi.json.gz`));
    const { paths, components } = JSON.parse(description, modernise);

    // Two of these choices both describe a user's message with a list of parts, so that no such
    // message could match exactly one.
    const { oneOf } = components.schemas.InputItem ?? {};
    if (oneOf) components.schemas.InputItem = { anyOf: oneOf };

    const ajv = new Ajv({ strict: false, validateFormats: false, validateSchema: false });
    ajv.addSchema({ components }, vendor);
    loaded.set(vendor, { paths, ajv });
  }

  return loaded.get(vendor);
}

/** What the vendor's API description has against a request. Without the descriptions, nothing. */
export function specViolation(vendor, { method, path, query = {}, body }) {
  if (!hasSpecs) return undefined;

  const { paths, ajv } = load(vendor);
  const operation = (paths[path] ?? paths[path.replace(/^\/v1/, "")])?.[method.toLowerCase()];
  if (!operation) return `the description has no ${method} ${path}`;

  const known = (operation.parameters ?? []).map(({ name }) => name);
  const unknown = Object.keys(query).find((name) => !known.includes(name));
  if (unknown) return `the description has no parameter ${unknown}`;

  const schema = operation.requestBody?.content["application/json"].schema;
  const validate = schema && ajv.getSchema(vendor + schema.$ref);

  return validate && !validate(body)
    ? `against the description: ${ajv.errorsText(validate.errors).slice(0, 2000)}`
    : undefined;
}
