import { Ajv2020, type ValidateFunction } from "ajv/dist/2020";
import addFormats from "ajv-formats";
import type { JsonSchema } from "./json-schema";

/** Compiles each schema once, and forgets it when nothing else holds it. */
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

  accepts(schema: JsonSchema, value: unknown): boolean {
    return this.compile(schema)(value);
  }
}
