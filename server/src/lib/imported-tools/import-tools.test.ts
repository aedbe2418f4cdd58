import { expect, test } from "bun:test";
import { checkTool } from "../../providers/validate/tool";
import type { JsonObject } from "../json";
import { SchemaValidator } from "../schema/validator";
import { type ImportedTool, importTools } from "./import-tools";

const validator = new SchemaValidator();
const text = { type: "string" };

function importOne(inputSchema: JsonObject): ImportedTool {
  const { tools, leftOut } = importTools("far", [{ name: "look", inputSchema }]);
  const rules = { providerId: "far", assetTypes: [], validator };

  expect(leftOut).toEqual([]);
  expect([...checkTool(tools[0].declaration, rules)]).toEqual([]);

  return tools[0];
}

test("illegal property names become legal and map back, and free-form data is untouched", () => {
  const rows = { type: "array", items: { properties: { "filter[id]": text } } };
  const tool = importOne({
    properties: { $top: text, top: text, accountId: text, rows, free: {} },
  });
  const [dollarTop, ...others] = Object.keys(tool.declaration.inputSchema.properties ?? {});
  const free = { filter_id: 1 };

  expect(others).toEqual(["top", "account_id", "rows", "free"]);
  expect(
    tool.restoreInput({ [dollarTop]: "1", top: "2", account_id: "3", rows: [free], free }),
  ).toEqual({ $top: "1", top: "2", accountId: "3", rows: [{ "filter[id]": 1 }], free });
});

test("long and look-alike names stay distinct and legal, in whichever order they come", () => {
  const originals = [`${"x".repeat(69)}a`, `${"x".repeat(69)}b`, "a-b", "a_b", "検索", "取得"];
  const namesOf = (names: string[]): string[] =>
    importTools(
      "far",
      names.map((name) => ({ name, inputSchema: {} })),
    ).tools.map(({ declaration }) => declaration.name);

  const names = namesOf(originals);

  expect(new Set(names).size).toBe(6);
  expect(names[3]).toBe("far_a_b");
  expect(namesOf(originals.toReversed())).toEqual(names.toReversed());
  for (const name of names) expect(name).toMatch(/^far_\w{1,46}$/);
});

test("an array without items, a union at the root and a circular reference are repaired", () => {
  const { inputSchema } = importOne({
    oneOf: [
      { properties: { id: text, tags: { type: "array" } }, required: ["id", "tags"] },
      { properties: { id: text, tree: { $ref: "#/$defs/tree" } }, required: ["id"] },
    ],
    $defs: { tree: { type: "object", properties: { name: text, next: { $ref: "#/$defs/tree" } } } },
  }).declaration;

  expect(inputSchema.required).toEqual(["id"]);
  expect(validator.accepts(inputSchema, { id: "a", tree: { next: { next: {} } } })).toBe(true);
  expect(validator.accepts(inputSchema, { id: "a", tree: { name: 1 } })).toBe(false);
});

test("assetType is dropped, and a pattern is told but never run", () => {
  const id = { type: "string", assetType: "s3_bucket", pattern: "^(a+)+$" };

  expect(importOne({ properties: { id } }).declaration.inputSchema.properties).toEqual({
    id: { type: "string", description: "Pattern: ^(a+)+$" },
  });
});

test.each([
  [
    { type: "integer", enum: ["1", "2"] },
    { type: "integer", description: "Values: 1, 2." },
  ],
  [
    { type: "string", enum: [1, "all"] },
    { type: "string", description: "Values: 1, all." },
  ],
  [{ type: "integer", enum: [2 ** 60], default: 2 ** 60 }, { type: "integer" }],
  [
    { type: "integer", enum: [1, null] },
    { type: "integer", enum: [1, null] },
  ],
])("choices are checked only if they can be met: %j", (given, repaired) => {
  expect(importOne({ properties: { given } }).declaration.inputSchema.properties).toEqual({
    given: repaired,
  });
});

test("references that multiply are cut short", () => {
  const level = (next: number): JsonObject => ({
    type: "object",
    properties: Object.fromEntries(
      [..."abcdefgh"].map((key) => [key, { $ref: `#/$defs/${next}` }]),
    ),
  });
  const $defs = Object.fromEntries(Array.from({ length: 40 }, (_, at) => [at, level(at + 1)]));

  expect(JSON.stringify(importOne({ ...level(0), $defs }).declaration).length).toBeLessThan(20_000);
});

test("a tool that cannot be repaired is left out alone, with the reason", () => {
  const { tools, leftOut } = importTools("far", [
    { name: "good", inputSchema: {} },
    { name: "good", inputSchema: {} },
    { name: "remote", inputSchema: { properties: { a: { $ref: "other.json#/a" } } } },
    { name: "scalar", inputSchema: text },
  ]);

  expect(tools.map(({ originalName }) => originalName)).toEqual(["good"]);
  expect(leftOut).toEqual([
    { name: "good", reason: expect.stringContaining("same name") },
    { name: "remote", reason: expect.stringContaining("not fetched") },
    { name: "scalar", reason: expect.stringContaining("not an object") },
  ]);
});

test("tools that share one large schema cannot add up without end", () => {
  const inputSchema = { properties: { choice: { enum: ["x".repeat(90_000)] } } };
  const many = Array.from({ length: 300 }, (_, index) => ({ name: `t${index}`, inputSchema }));

  expect(importTools("far", many).leftOut.at(-1)?.reason).toContain("too large together");
});
