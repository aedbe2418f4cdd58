/** Holds values against the schemas of a vendor's description. */
import Ajv from "ajv/dist/2020";

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

const NOT_CONSTRAINTS = ["$id", "id", "$schema", "example", "examples", "discriminator", "format"];

export class Schemas {
  #validators = { whole: new WeakMap(), partial: new WeakMap() };

  constructor(readonly root) {}

  resolve(schema) {
    if (!schema?.$ref) return schema ?? {};

    const { $ref, ...rest } = schema;
    const keys = $ref.split("/").slice(1);
    const target = keys.reduce((at, key) => at[key.replaceAll("~1", "/")], this.root);

    return { ...this.resolve(target), ...rest };
  }

  /**
   * What is wrong with a value. Unlike JSON Schema, it takes a field that the description does not
   * name for a violation. A `partial` value may lack required fields.
   */
  violations(schema, value, place, extent = "whole") {
    const validate = this.#validators[extent].getOrInsertComputed(schema, () =>
      this.#compile(schema, extent),
    );
    const errors = validate(value) ? [] : validate.errors.slice(0, 3);

    return [
      ...errors.map(({ instancePath, message }) => `${place}${instancePath} ${message}`),
      ...this.#unknownFields([schema], value, place),
    ];
  }

  /** The least that a schema promises: its required fields, null where allowed, and one item in a list. */
  least(given, depth = 0) {
    const schema = this.resolve(given);
    const choices = schema.oneOf ?? schema.anyOf;
    const types = [schema.type ?? []].flat();

    if (depth > 0 && this.#allowsNull(schema)) return null;
    if (schema.const !== undefined || schema.enum) return schema.const ?? schema.enum[0];
    if (choices && !schema.properties) return this.least(choices[0], depth);
    if (schema.allOf?.length === 1 && !schema.properties) return this.least(schema.allOf[0], depth);
    if (types.includes("array")) return depth < 8 ? [this.least(schema.items, depth + 1)] : [];
    if (types.includes("boolean")) return false;
    if (types.includes("integer") || types.includes("number")) return schema.minimum ?? 1;
    if (types.includes("string"))
      return schema.format === "date-time" ? "2026-01-02T03:04:05Z" : "text";

    const parts = this.#partsOf(schema, ["allOf"]);
    const properties = Object.assign({}, ...parts.map((part) => part.properties));
    const required = parts.flatMap((part) => part.required ?? []);

    return Object.fromEntries(required.map((key) => [key, this.least(properties[key], depth + 1)]));
  }

  #allowsNull(schema) {
    return this.#partsOf(schema, ["anyOf", "oneOf"]).some(
      ({ nullable, type }) => nullable === true || [type].flat().includes("null"),
    );
  }

  #partsOf(given, keywords = ["allOf", "anyOf", "oneOf"]) {
    const schema = this.resolve(given);
    const inner = keywords.flatMap((keyword) => schema[keyword] ?? []);

    return [schema, ...inner.flatMap((part) => this.#partsOf(part, keywords))];
  }

  #unknownFields(schemas, value, place) {
    const parts = schemas.flatMap((schema) => this.#partsOf(schema));

    if (Array.isArray(value)) {
      const items = parts.flatMap((part) => part.items ?? []);

      return value.flatMap((item, index) => this.#unknownFields(items, item, `${place}/${index}`));
    }
    if (!isObject(value)) return [];

    const isOpen =
      parts.some((part) => part.additionalProperties || part.patternProperties) ||
      parts.every((part) => Object.keys(part.properties ?? {}).length === 0);

    return Object.entries(value).flatMap(([key, inner]) => {
      const named = parts.flatMap((part) => part.properties?.[key] ?? []);
      const others = parts.map((part) => part.additionalProperties).filter(isObject);

      return named.length > 0 || isOpen
        ? this.#unknownFields(named.length > 0 ? named : others, inner, `${place}/${key}`)
        : [`${place}/${key} is not in the description`];
    });
  }

  /** Only what the schema refers to is compiled, since a whole description would take seconds. */
  #compile(schema, extent) {
    const [$defs, names] = [{}, new Map()];

    const define = ($ref) => {
      if (!names.has($ref)) {
        const name = `d${names.size}`;
        names.set($ref, name);
        $defs[name] = convert(this.resolve({ $ref }));
      }

      return `#/$defs/${names.get($ref)}`;
    };

    const convert = (given) => {
      if (!isObject(given)) return given;

      // Vendors' choices overlap, all the more with no required fields, so oneOf is read as anyOf.
      const { nullable, oneOf, $ref, required, ...rest } = given;
      for (const key of NOT_CONSTRAINTS) delete rest[key];

      if ($ref) rest.$ref = define($ref);
      if (oneOf) rest.allOf = [...(rest.allOf ?? []), { anyOf: oneOf }];
      if (extent === "whole" && Array.isArray(required)) rest.required = required;

      for (const key of ["allOf", "anyOf"]) rest[key] &&= rest[key].map(convert);
      for (const key of ["items", "additionalProperties", "not"]) rest[key] &&= convert(rest[key]);
      rest.properties &&= Object.fromEntries(
        Object.entries(rest.properties).map(([key, inner]) => [key, convert(inner)]),
      );

      return nullable ? { anyOf: [rest, { type: "null" }] } : rest;
    };

    const ajv = new Ajv({
      strict: false,
      validateSchema: false,
      meta: false,
      unicodeRegExp: false,
    });

    return ajv.compile({ allOf: [convert(schema)], $defs });
  }
}
