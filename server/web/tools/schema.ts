/** Chooses the form control for each part of a JSON Schema. */

export interface Schema {
  type?: string | string[];
  title?: string;
  description?: string;
  default?: unknown;
  examples?: unknown[];
  enum?: unknown[];
  const?: unknown;
  format?: string;
  maxLength?: number;
  minimum?: number;
  maximum?: number;
  assetType?: string;
  properties?: Record<string, Schema | boolean>;
  required?: string[];
  items?: Schema | boolean;
  prefixItems?: unknown[];
  anyOf?: (Schema | boolean)[];
  oneOf?: (Schema | boolean)[];
  allOf?: (Schema | boolean)[];
}

export type Shape = { schema: Schema } & (
  | { kind: "text" | "long" | "number" | "date" | "moment" | "upload" | "json" }
  | { kind: "asset"; assetType: string }
  | { kind: "choice"; options: unknown[] }
  | { kind: "list"; item: Shape }
  | { kind: "object"; members: Member[] }
);

export interface Member {
  name: string;
  isRequired: boolean;
  shape: Shape;
}

/** Deeper than this, a form no longer fits a phone. */
const DEEPEST = 3;

/** A schema seldom marks a string as multi-line, so that is guessed from its name. */
const LONG_NAME = /(body|content|text|message|description|prompt|code|script|sql|html|markdown)$/i;
const SHORT_CODE = /.code$/i;
const LONG_LENGTH = 2_000;

/** The arguments of a tool. Their form is an object's, unless the schema only combines others. */
export function shapeOfInput(schema: Schema): Shape {
  const members = membersOf(schema, 0);
  const isCombined = schema.anyOf ?? schema.oneOf ?? schema.allOf;

  return isCombined && members.every(({ name }) => name === "accountId")
    ? { kind: "json", schema }
    : { kind: "object", schema, members };
}

function membersOf({ properties = {}, required = [] }: Schema, depth: number): Member[] {
  return Object.entries(properties)
    .filter(([, schema]) => schema !== false)
    .map(([name, schema]) => ({
      name,
      isRequired: required.includes(name),
      shape: shapeOf(schema, name, depth + 1),
    }))
    .sort((a, b) => Number(b.isRequired) - Number(a.isRequired));
}

function shapeOf(given: Schema | boolean | undefined, name: string, depth: number): Shape {
  const schema = withoutNull(typeof given === "object" ? given : {});
  const types = [schema.type ?? []].flat().filter((type) => type !== "null");
  const type = types.length === 1 ? types[0] : undefined;
  const options = type === "boolean" ? (schema.enum ?? [true, false]) : optionsOf(schema);

  if (schema.assetType && type !== "array")
    return { kind: "asset", schema, assetType: schema.assetType };
  if (options) return { kind: "choice", schema, options };
  if (type === "integer" || type === "number") return { kind: "number", schema };
  if (type === "string") return { kind: kindOfText(schema, name), schema };
  if (depth > DEEPEST) return { kind: "json", schema };

  if (type === "array" && !schema.prefixItems) {
    const item = shapeOf(schema.items, "", depth + 1);
    if (item.kind !== "json") return { kind: "list", schema, item };
  }

  const members = type === "object" ? membersOf(schema, depth) : [];

  return members.length > 0 ? { kind: "object", schema, members } : { kind: "json", schema };
}

/** A nullable type is shown as the plain type, which can be left empty. */
function withoutNull(schema: Schema): Schema {
  const { anyOf, oneOf, ...rest } = schema;
  const [only, ...others] = branchesOf(schema).filter(({ type }) => type !== "null");

  return only && others.length === 0 ? { ...only, ...rest } : schema;
}

function branchesOf({ anyOf, oneOf }: Schema): Schema[] {
  return (anyOf ?? oneOf ?? []).map((branch) => (typeof branch === "object" ? branch : {}));
}

function optionsOf(schema: Schema): unknown[] | undefined {
  if ("const" in schema) return [schema.const];

  const branches = branchesOf(schema);
  const isListing = branches.length > 0 && branches.every((branch) => "const" in branch);

  return schema.enum ?? (isListing ? branches.map((branch) => branch.const) : undefined);
}

function kindOfText(
  { format, maxLength = 0 }: Schema,
  name: string,
): "text" | "long" | "date" | "moment" | "upload" {
  if (format === "upload") return "upload";
  if (format === "date") return "date";
  if (format === "date-time") return "moment";

  const isLong = maxLength > LONG_LENGTH || (LONG_NAME.test(name) && !SHORT_CODE.test(name));

  return isLong && !format ? "long" : "text";
}
