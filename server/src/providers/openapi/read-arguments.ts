/** An operation's parameters and body, as the arguments of a tool. */
import { type JsonObject, quote } from "patchbay";
import { followPointer } from "patchbay/schema";
import { markedDelimiters } from "./collection-formats";
import type { Field } from "./credential-fields";
import { isMergePatchType, MERGE_PATCH_HINT } from "./merge-patch";
import {
  type Body,
  type CredentialLocation,
  type Encoding,
  isFormType,
  isJsonType,
  isMultipartType,
  isTextType,
  type Parameter,
} from "./operation";
import { listOf, objectOf, resolvePart, textOf } from "./read-document";

export interface Argument {
  name: string;
  schema: JsonObject;
  isRequired: boolean;
}

interface ParameterArgument {
  parameter: Parameter;
  argument: Argument;
}

interface BodyArgument {
  body: Body;
  argument: Argument;
  /** The service takes it as a form, even if it is sent as JSON. */
  isForm: boolean;
}

const PLACES = ["path", "query", "header", "cookie"] as const;

/** These decide who is asking, where the request goes, or what kind of request it is. */
const RESERVED_HEADER =
  /^(accept|authorization|connection|content-(type|length)|cookie|host|transfer-encoding|upgrade|proxy-.*|x-(http-)?method(-override)?)$/i;

const FILE_HINT = "Give a file as its text, or its bytes as a base64 data: URL.";
const MAX_FORM_NESTING = 3;

/** Of two declarations of one parameter, the later wins: an operation's overrides its path's. */
export function readParameters(
  document: JsonObject,
  path: string,
  declared: unknown[],
  credential: CredentialLocation,
): ParameterArgument[] {
  const inPath = [...path.matchAll(/\{([^{}]+)\}/g)].map(([, name]) => name);
  const implied = inPath.map((name) => ({ name, in: "path", schema: { type: "string" } }));
  const all = [...implied, ...declared]
    .flatMap((each) => ungroup(document, each))
    .map((each) => resolvePart(document, each));
  const taken = new Set(["body"]);

  return [...new Map(all.map((each) => [`${each.in} ${each.name}`, each])).values()].flatMap(
    (source) => {
      const name = textOf(source.name);
      const place = PLACES.find((each) => each === source.in);
      if (!name || !place) throw new Error("a parameter has no name, or is in an unknown place");

      if (place === "path" && !inPath.includes(name)) return [];
      if (place === "header" && RESERVED_HEADER.test(name)) return [];
      if (credential.in === place && credential.name.toLowerCase() === name.toLowerCase())
        return [];

      if (place === "header" && !/^[\w!#$%&'*+.^`|~-]+$/.test(name)) {
        throw new Error(`${quote(name)} cannot be the name of a header`);
      }

      let argument = name;
      while (taken.has(argument)) argument += `_${place}`;
      taken.add(argument);

      const [contentType, media] = Object.entries(objectOf(source.content))[0] ?? [];

      return {
        parameter: { ...readEncoding(source), contentType, name, in: place, argument },
        argument: {
          name: argument,
          schema: described(source.schema ?? objectOf(media).schema, textOf(source.description)),
          isRequired: place === "path" || source.required === true,
        },
      };
    },
  );
}

/** Some descriptions refer to a whole list of parameters at once. The standard has no such thing. */
function ungroup(document: JsonObject, parameter: unknown): unknown[] {
  const target = followPointer(document, textOf(objectOf(parameter).$ref) ?? "");

  return Array.isArray(target) ? target : [parameter];
}

export function readBody(document: JsonObject, declared: unknown): BodyArgument | undefined {
  const source = resolvePart(document, declared);
  const content = objectOf(source.content);
  const types = Object.keys(content);
  if (types.length === 0) return undefined;

  const structured =
    types.find(isJsonType) ?? types.find(isFormType) ?? types.find(isMultipartType);
  const type = structured ?? types[0];
  const media = objectOf(content[type]);

  // A range such as */* cannot be sent as a type.
  const isRaw = !structured && (type !== "*/*" || isFile(document, media.schema));
  const fallback = isRaw ? "application/octet-stream" : "application/json";
  const contentType = type.includes("*") ? fallback : type;

  const files = isMultipartType(type) ? fileFields(document, media.schema, MAX_FORM_NESTING) : [];
  const takesFile = files.length > 0 || (isRaw && !isTextType(contentType));
  const notes = [
    textOf(source.description),
    isRaw && `Sent as ${contentType}.`,
    takesFile && FILE_HINT,
    isMergePatchType(contentType) && MERGE_PATCH_HINT,
  ];

  return {
    body: { contentType, encodings: fieldEncodings(media), files },
    isForm: types.some((each) => isFormType(each) || isMultipartType(each)),
    argument: {
      name: "body",
      schema: described(isRaw ? { type: "string" } : media.schema, notes.filter(Boolean).join(" ")),
      isRequired: source.required === true,
    },
  };
}

/** The parameters outside the path, and a form's own fields. */
export function fieldsOf(
  document: JsonObject,
  parameters: ParameterArgument[],
  body: BodyArgument | undefined,
): Field[] {
  const form = body?.isForm ? resolvePart(document, body.argument.schema) : {};

  return [
    ...parameters.flatMap(({ parameter: { name, in: place }, argument: { schema, isRequired } }) =>
      place === "path"
        ? []
        : { in: place, name, description: textOf(schema.description), isRequired },
    ),
    ...Object.entries(objectOf(form.properties)).map(([name, schema]) => ({
      in: "form" as const,
      name,
      description: textOf(objectOf(schema).description),
      isRequired: listOf(form.required).includes(name),
    })),
  ];
}

export function withoutFields(
  document: JsonObject,
  body: BodyArgument,
  fields: Field[],
): BodyArgument {
  const names = new Set<unknown>(
    fields.filter((each) => each.in === "form").map(({ name }) => name),
  );
  if (names.size === 0) return body;

  const { argument } = body;
  const form = resolvePart(document, argument.schema);
  const properties = Object.entries(objectOf(form.properties)).filter(([name]) => !names.has(name));
  const required = listOf(form.required).filter((name) => !names.has(name));

  return {
    ...body,
    argument: {
      ...argument,
      schema: { ...form, properties: Object.fromEntries(properties), required },
      isRequired: argument.isRequired && required.length > 0,
    },
  };
}

function fieldEncodings({ schema, encoding }: JsonObject): Body["encodings"] {
  const declared = Object.entries(objectOf(encoding));
  const marked = Object.entries(objectOf(objectOf(schema).properties)).filter(([, field]) =>
    markedDelimiters(objectOf(field)),
  );

  return Object.fromEntries(
    [...declared, ...marked].map(([name, each]) => [name, readEncoding(objectOf(each))]),
  );
}

function readEncoding(source: JsonObject): Encoding {
  const { style, explode, allowReserved, contentType } = source;

  const delimiters = markedDelimiters(source);
  if (delimiters) return { delimiters, explode: false };

  return {
    style: textOf(style),
    explode: typeof explode === "boolean" ? explode : undefined,
    allowReserved: allowReserved === true || undefined,
    contentType: textOf(contentType),
  };
}

function described(schema: unknown, description: string | undefined): JsonObject {
  return { ...objectOf(schema), ...(description && { description }) };
}

function fileFields(document: JsonObject, declared: unknown, depth: number): string[] {
  const schema = resolvePart(document, declared);

  const own = Object.entries(objectOf(schema.properties))
    .filter(([, field]) => isFile(document, field))
    .map(([name]) => name);

  const inner = depth > 0 ? branchesOf(schema) : [];

  return [...new Set([...own, ...inner.flatMap((each) => fileFields(document, each, depth - 1))])];
}

function isFile(document: JsonObject, declared: unknown, depth = MAX_FORM_NESTING): boolean {
  const schema = resolvePart(document, declared);
  if (schema.format === "binary" || (schema.contentMediaType && !schema.contentEncoding))
    return true;

  const inner = depth > 0 ? [schema.items ?? [], branchesOf(schema)].flat() : [];

  return inner.some((each) => isFile(document, each, depth - 1));
}

function branchesOf({ allOf, anyOf, oneOf }: JsonObject): unknown[] {
  return [allOf, anyOf, oneOf].flatMap(listOf);
}
