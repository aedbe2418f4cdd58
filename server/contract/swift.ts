import { isObject } from "../src/lib/json";
import { type JsonSchema, typesOf } from "../src/lib/schema/json-schema";
import { type Description, flatten, operationsOf, refName, tagOf, variantsOf } from "./description";
import { HEADER, SUPPORT } from "./swift-support";

const PROTOCOLS = "Codable, Hashable, Sendable";

const KEYWORDS = [
  "case",
  "class",
  "default",
  "enum",
  "extension",
  "false",
  "func",
  "import",
  "in",
  "internal",
  "operator",
  "private",
  "protocol",
  "public",
  "repeat",
  "return",
  "static",
  "struct",
  "switch",
  "true",
];

const SCALARS: Record<string, string> = {
  string: "String",
  integer: "Int",
  number: "Double",
  boolean: "Bool",
};

/**
 * Swift `Codable` models that survive a newer server. Unknown fields are ignored, an enum is a
 * struct around its text, and a union has an `unknown` case.
 */
export function toSwift(description: Description): string {
  const writer = new SwiftWriter(description);

  for (const [name, schema] of Object.entries(description.components.schemas))
    writer.typeOf(flatten(description, schema), name);

  const routes = operationsOf(description).map(
    ({ operationId, method, path, summary, requestBody, responses }) => {
      const body = requestBody?.content?.["application/json"]?.schema;
      const [reply] = Object.values((responses[200] ?? responses[202])?.content ?? {}).filter(
        ({ schema }) => !schema.contentMediaType,
      );

      const takes = body
        ? ` Takes \`${writer.typeOf(body, `${pascal(operationId)}Request`)}\`.`
        : "";
      const gives = reply
        ? ` Gives \`${writer.typeOf(reply.schema, `${pascal(operationId)}Response`)}\`.`
        : "";

      return `/// ${summary}.${takes}${gives}\npublic static let ${operationId} = Route(method: "${method}", path: "${path}")`;
    },
  );

  const members = [SUPPORT, block("public enum Routes", routes), ...writer.declarations.values()];

  return `${HEADER}\n\n${block("public enum Patchbay", members)}\n`;
}

class SwiftWriter {
  readonly declarations = new Map<string, string>();

  constructor(private readonly description: Description) {}

  /** The Swift type of a schema. One that needs a declaration gets it under `name`. */
  typeOf(schema: JsonSchema, name: string): string {
    const named = refName(schema);
    if (named) return named;

    const types = typesOf(schema);
    if (types.length > 1 && types.includes("null")) {
      return `Nullable<${this.typeOf({ ...schema, type: types.filter((type) => type !== "null") }, name)}>`;
    }

    const variants = variantsOf(schema)?.map((variant) => ({
      variant,
      flat: flatten(this.description, variant),
    }));
    if (variants)
      return variants.every(({ flat }) => flat.properties)
        ? this.declare(name, schema, this.union(name, variants))
        : "JSONValue";

    const values = schema.enum?.filter((value) => typeof value === "string") ?? [];
    if (values.length > 1) return this.declare(name, schema, openEnum(name, values));

    if (types[0] === "array")
      return `[${this.typeOf(schema.items ?? {}, `${name.replace(/Items$/, "")}Item`)}]`;
    if (schema.properties) return this.declare(name, schema, this.struct(name, schema));
    if (types[0] === "object")
      return `[String: ${this.typeOf(isObject(schema.additionalProperties) ? schema.additionalProperties : {}, `${name}Value`)}]`;

    return schema.format === "date-time" ? "Date" : (SCALARS[types.join()] ?? "JSONValue");
  }

  private declare(name: string, { description }: JsonSchema, code: string): string {
    if (this.declarations.has(name))
      throw new Error(`Two Swift types would be called ${name}. Name one with .openapi().`);
    this.declarations.set(name, description ? `/// ${description}\n${code}` : code);

    return name;
  }

  private struct(name: string, { properties = {}, required = [] }: JsonSchema): string {
    const fields = Object.entries(properties).map(([key, schema]) => {
      const isRequired = required.includes(key);

      return {
        key: identifier(key),
        isRequired,
        type: this.typeOf(schema, name + pascal(key)) + (isRequired ? "" : "?"),
      };
    });

    const parameters = fields.map(
      ({ key, type, isRequired }) => `${key}: ${type}${isRequired ? "" : " = nil"}`,
    );

    return block(`public struct ${name}: ${PROTOCOLS}`, [
      fields.map(({ key, type }) => `public var ${key}: ${type}`).join("\n"),
      block(`public init(${parameters.join(", ")})`, [
        fields.map(({ key }) => `self.${key} = ${key}`).join("\n"),
      ]),
    ]);
  }

  /** A variant with a tag is chosen by it. The others are tried in order. */
  private union(name: string, variants: { variant: JsonSchema; flat: JsonSchema }[]): string {
    const cases = variants.map(({ variant, flat }) => {
      const tag = tagOf(flat);
      const label = refName(variant) ?? tag;
      if (!label) throw new Error(`A variant of ${name} has neither a name nor a tag.`);

      return {
        tag,
        label: identifier(camel(label)),
        type: this.typeOf(variant, `${name}${pascal(label)}Case`),
      };
    });

    const attempts = cases.map(({ tag, label, type }) =>
      block(`if ${tag ? `tag == "${tag}", ` : ""}let value = try? ${type}(from: decoder)`, [
        `self = .${label}(value)\nreturn`,
      ]),
    );
    const all = [...cases, { label: "unknown", type: "JSONValue" }];

    return block(`public enum ${name}: ${PROTOCOLS}`, [
      all.map(({ label, type }) => `case ${label}(${type})`).join("\n"),
      block("public init(from decoder: Decoder) throws", [
        [
          "let tag = (try? Tagged(from: decoder))?.type",
          ...attempts,
          "self = .unknown(try JSONValue(from: decoder))",
        ].join("\n"),
      ]),
      block("public func encode(to encoder: Encoder) throws", [
        [
          "switch self {",
          ...all.map(({ label }) => `case .${label}(let value): try value.encode(to: encoder)`),
          "}",
        ].join("\n"),
      ]),
    ]);
  }
}

function openEnum(name: string, values: string[]): string {
  return block(`public struct ${name}: RawRepresentable, ${PROTOCOLS}`, [
    "public let rawValue: String",
    block("public init(rawValue: String)", ["self.rawValue = rawValue"]),
    values
      .map(
        (value) => `public static let ${identifier(camel(value))} = ${name}(rawValue: "${value}")`,
      )
      .join("\n"),
  ]);
}

function block(head: string, members: string[]): string {
  return `${head} {\n${members
    .filter(Boolean)
    .join("\n\n")
    .replace(/^(?=.)/gm, "    ")}\n}`;
}

function pascal(name: string): string {
  return name.replace(/(?:^|[^a-zA-Z0-9]+)(\w)/g, (_match, letter: string) => letter.toUpperCase());
}

function camel(name: string): string {
  return pascal(name).replace(/^\w/, (letter) => letter.toLowerCase());
}

function identifier(name: string): string {
  return KEYWORDS.includes(name) ? `\`${name}\`` : name;
}
