import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { SchemaValidator } from "../../lib/schema/validator";
import { coerce } from "./coerce";

const SEEDED = { seed: 4747, numRuns: 400 };
const validator = new SchemaValidator();

const scalar = fc.oneof(
  fc.integer().map((value) => ({ schema: { type: "integer" }, value })),
  fc
    .integer({ min: -1e6, max: 1e6 })
    .map((cents) => ({ schema: { type: "number" }, value: cents / 100 })),
  fc.boolean().map((value) => ({ schema: { type: "boolean" }, value })),
  fc
    .oneof(fc.string(), fc.json(), fc.stringMatching(/^\d+$/))
    .map((value) => ({ schema: { type: "string" }, value })),
);

/** A schema with a value that fits it. */
const { fitting } = fc.letrec((tie) => ({
  fitting: fc.oneof({ maxDepth: 3 }, scalar, tie("array"), tie("object")),
  array: fc.tuple(tie("fitting"), fc.nat(3)).map(([{ schema, value }, length]) => ({
    schema: { type: "array", items: schema },
    value: Array(length).fill(value),
  })),
  object: fc
    .dictionary(fc.constantFrom("a", "b", "items", "constructor"), tie("fitting"))
    .map((members) => {
      const pick = (part) =>
        Object.fromEntries(Object.entries(members).map(([name, member]) => [name, member[part]]));

      return { schema: { type: "object", properties: pick("schema") }, value: pick("value") };
    }),
}));

/** The value as a careless model sends it: any part may be JSON inside a string. */
function garble(value, choices) {
  if (typeof value === "string") return value;
  if (choices.next().value) return JSON.stringify(value);
  if (Array.isArray(value)) return value.map((item) => garble(item, choices));
  if (typeof value !== "object") return value;

  return Object.fromEntries(
    Object.entries(value).map(([name, child]) => [name, garble(child, choices)]),
  );
}

test("a value that fits its schema is never changed", () => {
  fc.assert(
    fc.property(
      fitting,
      ({ schema, value }) => void expect(coerce(value, schema, validator)).toEqual(value),
    ),
    SEEDED,
  );
});

test("any part sent as text comes back as it was meant", () => {
  fc.assert(
    fc.property(
      fitting,
      fc.array(fc.boolean(), { minLength: 20 }),
      ({ schema, value }, choices) => {
        expect(coerce(garble(value, choices.values()), schema, validator)).toEqual(value);
      },
    ),
    SEEDED,
  );
});

test("for any value at all, coercing leaves the input alone and a second time changes nothing", () => {
  fc.assert(
    fc.property(fitting, fc.jsonValue(), ({ schema }, value) => {
      const before = JSON.stringify(value);
      const once = coerce(value, schema, validator);

      expect(JSON.stringify(value)).toBe(before);
      expect(coerce(once, schema, validator)).toEqual(once);
    }),
    SEEDED,
  );
});

test("digits become a number only when that number prints as the same digits", () => {
  fc.assert(
    fc.property(fc.stringMatching(/^\d{1,22}$/, { size: "medium" }), (digits) => {
      expect(String(coerce(digits, { type: "integer" }, validator))).toBe(digits);
    }),
    SEEDED,
  );
});

test.each([
  ["1.50", { type: "number" }, 1.5],
  ["1.5", { type: "integer" }, "1.5"],
  ["01234", { type: "integer" }, "01234"],
  ["0x10", { type: "integer" }, "0x10"],
  ["9007199254740993", { type: "integer" }, "9007199254740993"],
  ["[9007199254740993]", { type: "array", items: { type: "integer" } }, ["9007199254740993"]],
  [2 ** 60, { type: "string" }, 2 ** 60],
  [42, { type: "string" }, "42"],
  ["yes", { type: "boolean" }, "yes"],
  ["True", { type: "boolean" }, true],
  ["2", { enum: [1, 2] }, 2],
  ["5", { anyOf: [{ type: "integer" }, { type: "string" }] }, "5"],
  ["5", { anyOf: [{ type: "integer" }, { type: "null" }] }, 5],
  [
    { a: null },
    { type: "object", properties: { a: { type: "string" } }, required: ["a"] },
    { a: null },
  ],
  [{ a: [] }, { type: "object", properties: { a: { type: "array", items: {}, minItems: 1 } } }, {}],
  [
    { a: 0, b: false },
    { type: "object", properties: { a: { type: "integer" }, b: { type: "boolean" } } },
    { a: 0, b: false },
  ],
])("%j under %j gives %j", (value, schema, expected) => {
  expect(coerce(value, schema, validator)).toEqual(expected);
});
