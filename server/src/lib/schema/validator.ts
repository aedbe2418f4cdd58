import { Ajv2020, type ValidateFunction } from "ajv/dist/2020";
import addFormats from "ajv-formats";
import { type JsonSchema, listSchemas } from "./json-schema";

/** A schema that has no other keywords compiles whenever the meta-schema accepts it. */
const PLAIN_KEYWORD =
  /^(type|title|description|default|examples|assetType|const|format|properties|propertyNames|additionalProperties|required|items|anyOf|(exclusiveM|m)(in|ax)imum|(min|max)(Length|Items))$/;

function isPlain(schema: JsonSchema): boolean {
  return Object.keys(schema).every((keyword) => {
    if (keyword === "enum") return schema.enum?.length;

    return keyword === "pattern" ? isPattern(schema.pattern) : PLAIN_KEYWORD.test(keyword);
  });
}

function isPattern(source: unknown): boolean {
  try {
    return Boolean(new RegExp(String(source)));
  } catch {
    return false;
  }
}

/** Compiles each schema once, and caches it until the schema is garbage-collected. */
export class SchemaValidator {
  private readonly ajv = new Ajv2020({
    strict: false,
    verbose: true,
    logger: false,
    ownProperties: true,
    // Patterns are written for many engines, and Unicode mode refuses harmless escapes such as \_.
    unicodeRegExp: false,
  });

  private readonly compiled = new WeakMap<JsonSchema, ValidateFunction>();

  constructor() {
    addFormats(this.ajv);
  }

  /** Throws when the schema itself is wrong. */
  compile(schema: JsonSchema): ValidateFunction {
    const known = this.compiled.get(schema);
    if (known) return known;

    try {
      const validate = this.ajv.compile(schema);
      this.compiled.set(schema, validate);

      return validate;
    } finally {
      this.ajv.removeSchema(schema);
    }
  }

  /** Throws as `compile` does. It compiles only when it must, since few of a scene's tools are ever called. */
  check(schema: JsonSchema): void {
    const isSound =
      listSchemas(schema).every((inner) => isPlain(inner.schema)) &&
      this.ajv.validateSchema(schema);

    if (!isSound) this.compile(schema);
  }

  accepts(schema: JsonSchema, value: unknown): boolean {
    return this.compile(schema)(value);
  }
}
