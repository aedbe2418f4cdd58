import { canonicalJson, isObject } from "../src/lib/json";
import { type JsonSchema, typesOf } from "../src/lib/schema/json-schema";
import {
  type Description,
  flatten,
  type Operation,
  operationsOf,
  refName,
  tagOf,
  variantsOf,
} from "./description";

/** A request may come to accept more, and a response to promise more. The reverse is a break. */
type Direction = "request" | "response";

interface Versions {
  before: Description;
  after: Description;
}

const UPPER_BOUNDS = ["maximum", "exclusiveMaximum", "maxLength", "maxItems"];
const LOWER_BOUNDS = ["minimum", "exclusiveMinimum", "minLength", "minItems"];

/** Every way in which a client written against `before` could fail against `after`. */
export function findBreaks(before: Description, after: Description): string[] {
  const current = operationsOf(after);

  return operationsOf(before).flatMap((old) => {
    const place = `${old.method} ${old.path}`;
    const now = current.find(({ method, path }) => method === old.method && path === old.path);

    return now
      ? [...compareOperations({ before, after }, old, now, place)]
      : [`${place} was removed`];
  });
}

/** The same for one input that stands alone, such as a tool's arguments. */
export function findInputBreaks(before: JsonSchema, after: JsonSchema, place: string): string[] {
  const around = ({ $defs }: JsonSchema): Description => ({
    paths: {},
    components: { schemas: Object.assign({}, $defs) },
  });
  const versions = { before: around(before), after: around(after) };

  return [...compare(versions, before, after, "request", place)];
}

function* compareOperations(
  versions: Versions,
  old: Operation,
  now: Operation,
  place: string,
): Generator<string> {
  if (old.operationId !== now.operationId) yield `${place} was renamed`;
  if (now.security?.length && canonicalJson(old.security) !== canonicalJson(now.security))
    yield `${place} takes another credential`;

  yield* compare(versions, parametersOf(old), parametersOf(now), "request", `${place} parameters`);

  const bodyOf = ({ requestBody }: Operation): JsonSchema =>
    requestBody?.content?.["application/json"]?.schema ?? { type: "object" };
  yield* compare(versions, bodyOf(old), bodyOf(now), "request", `${place} body`);

  for (const [status, { content = {} }] of Object.entries(old.responses)) {
    if (!now.responses[status]) yield `${place} no longer answers ${status}`;

    for (const [mediaType, { schema }] of Object.entries(now.responses[status] ? content : {})) {
      const newSchema = now.responses[status].content?.[mediaType]?.schema;

      if (newSchema) yield* compare(versions, schema, newSchema, "response", `${place} ${status}`);
      else yield `${place} ${status} is no longer ${mediaType}`;
    }
  }
}

function parametersOf({ parameters = [] }: Operation): JsonSchema {
  return {
    type: "object",
    properties: Object.fromEntries(parameters.map(({ name, schema }) => [name, schema])),
    required: parameters.filter(({ required }) => required).map(({ name }) => name),
  };
}

function* compare(
  versions: Versions,
  oldSchema: JsonSchema,
  newSchema: JsonSchema,
  direction: Direction,
  place: string,
): Generator<string> {
  const [old, now] = [flatten(versions.before, oldSchema), flatten(versions.after, newSchema)];

  if (variantsOf(old) ?? variantsOf(now)) {
    yield* compareVariants(
      versions,
      variantsOf(old) ?? [oldSchema],
      variantsOf(now) ?? [newSchema],
      direction,
      place,
    );
    return;
  }

  const [narrower, wider] = direction === "request" ? [old, now] : [now, old];
  const fits = (type: string): boolean =>
    typesOf(wider).includes(type) || (type === "integer" && typesOf(wider).includes("number"));
  if (wider.type && !(narrower.type && typesOf(narrower).every(fits)))
    yield `${place} changed its type`;

  for (const value of now.enum ? (old.enum ?? []) : []) {
    if (!now.enum?.includes(value)) yield `${place} lost the value ${JSON.stringify(value)}`;
  }

  if (direction === "request") yield* compareBounds(old, now, place);
  else if (old.format && old.format !== now.format) yield `${place} changed its format`;

  for (const name of (wider.required ?? []).filter((each) => !narrower.required?.includes(each))) {
    if (now.properties?.[name])
      yield `${place}.${name} became ${direction === "request" ? "required" : "optional"}`;
  }

  for (const [name, property] of Object.entries(old.properties ?? {})) {
    const newProperty = now.properties?.[name];

    if (newProperty) yield* compare(versions, property, newProperty, direction, `${place}.${name}`);
    else yield `${place}.${name} was removed`;
  }

  for (const keyword of ["items", "additionalProperties"]) {
    const [oldInner, newInner] = [old[keyword], now[keyword]];
    if (isObject(oldInner) && isObject(newInner))
      yield* compare(versions, oldInner, newInner, direction, `${place}[]`);
  }
}

function* compareVariants(
  versions: Versions,
  olds: JsonSchema[],
  nows: JsonSchema[],
  direction: Direction,
  place: string,
): Generator<string> {
  const keyOf = (description: Description, variant: JsonSchema): string =>
    tagOf(flatten(description, variant)) ?? refName(variant) ?? typesOf(variant).join();

  for (const old of olds) {
    const key = keyOf(versions.before, old);

    // Several variants may share a key, as two kinds of string do. The closest one counts.
    const [closest] = nows
      .filter((variant) => keyOf(versions.after, variant) === key)
      .map((now) => [...compare(versions, old, now, direction, `${place}(${key})`)])
      .toSorted((a, b) => a.length - b.length);

    yield* closest ?? [`${place} lost the variant "${key}"`];
  }
}

function* compareBounds(old: JsonSchema, now: JsonSchema, place: string): Generator<string> {
  const tightened = [
    ...UPPER_BOUNDS.filter(
      (bound) => Number(now[bound]) < Number(old[bound] ?? Number.POSITIVE_INFINITY),
    ),
    ...LOWER_BOUNDS.filter(
      (bound) => Number(now[bound]) > Number(old[bound] ?? Number.NEGATIVE_INFINITY),
    ),
    ...["pattern", "format", "const", "multipleOf"].filter(
      (rule) => now[rule] !== undefined && now[rule] !== old[rule],
    ),
    ...(now.enum && !old.enum ? ["enum"] : []),
    ...(now.additionalProperties === false && old.properties && old.additionalProperties !== false
      ? ["additionalProperties"]
      : []),
  ];

  for (const keyword of tightened) yield `${place} was narrowed by ${keyword}`;

  if (old.default !== undefined && canonicalJson(old.default) !== canonicalJson(now.default))
    yield `${place} changed its default`;
}
