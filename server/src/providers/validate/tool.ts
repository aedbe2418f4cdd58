import { messageOf, quote } from "../../lib/errors";
import { formatPath, isObject } from "../../lib/json";
import { inlineRefs, type JsonSchema, listSchemas, typesOf } from "../../lib/schema/json-schema";
import type { SchemaValidator } from "../../lib/schema/validator";
import type { ToolDeclaration } from "../base";

/** Something wrong with a definition: where it is, what it is, and how to fix it. */
export interface ValidationIssue {
  location: string;
  problem: string;
  fix: string;
}

export interface ToolRules {
  providerId: string;
  /** Every type that an `assetType` may name, as `provider_type`. */
  assetTypes: string[];
  validator: SchemaValidator;
}

/** The names that every model API accepts, for tools and for their arguments. */
const MODEL_NAME = /^[a-zA-Z][a-zA-Z0-9_]{0,63}$/;
const MODEL_NAME_RULE = "Use at most 64 letters, digits and underscores, and begin with a letter.";

const MEMBERS = [
  "name",
  "title",
  "description",
  "keywords",
  "inputSchema",
  "readOnly",
  "requiresApproval",
  "destructive",
  "sourceName",
  "timeoutMs",
  "handler",
];

/** `initialize` may pass on the tools of an MCP server as they came. */
const MCP_MEMBERS = ["annotations", "outputSchema", "execution", "icons", "_meta"];

export function isKeywords(value: unknown): boolean {
  return [value].flat().every((each) => typeof each === "string" && /[\p{L}\p{N}]/u.test(each));
}

export function issue(location: string, problem: string, fix: string): ValidationIssue {
  return { location, problem, fix };
}

export function formatIssue({ location, problem, fix }: ValidationIssue): string {
  return `${location}: ${problem}. ${fix}`;
}

/** One bad tool fails a whole request to a model, so these rules are the strictest vendor's. */
export function* checkTool(tool: ToolDeclaration, rules: ToolRules): Generator<ValidationIssue> {
  if (!isObject(tool) || typeof tool.name !== "string") {
    yield issue("tools", "one entry has no name", "List tool declarations only.");
    return;
  }

  const location = `tool ${quote(tool.name)}`;
  const prefix = `${rules.providerId}_`;

  if (!tool.name.startsWith(prefix) || tool.name === prefix) {
    const fix = `Name it ${quote(prefix + (tool.name === prefix ? "verb_noun" : tool.name))}.`;
    yield issue(location, `the name must begin with ${quote(prefix)} and go on`, fix);
  }

  if (!MODEL_NAME.test(tool.name)) {
    yield issue(location, "models refuse this name", MODEL_NAME_RULE);
  }

  // A misspelt requiresApproval would let the tool run unasked.
  for (const member of Object.keys(tool).filter(
    (key) => ![...MEMBERS, ...MCP_MEMBERS].includes(key),
  )) {
    yield issue(
      location,
      `a tool has no member ${quote(member)}`,
      `Its members are: ${MEMBERS.join(", ")}.`,
    );
  }

  for (const flag of ["readOnly", "requiresApproval", "destructive"] as const) {
    if (typeof (tool[flag] ?? false) !== "boolean")
      yield issue(location, `${flag} is not a boolean`, "Write true or false.");
  }

  if (typeof tool.description !== "string" || tool.description.trim() === "") {
    yield issue(location, "it has no description", "Say what it does and when to use it.");
  }

  if (tool.keywords !== undefined && !isKeywords(tool.keywords)) {
    yield issue(location, "keywords are not words", 'List them, as in ["ebb", "flood"].');
  }

  if (tool.timeoutMs !== undefined && !(Number.isFinite(tool.timeoutMs) && tool.timeoutMs > 0)) {
    yield issue(location, "timeoutMs is not a positive number", "Give it in milliseconds.");
  }

  yield* checkInputSchema(tool.inputSchema, `${location}, inputSchema`, rules);
}

function* checkInputSchema(
  declared: JsonSchema,
  location: string,
  rules: ToolRules,
): Generator<ValidationIssue> {
  if (!isObject(declared) || declared.type !== "object") {
    const fix = 'Write { type: "object", properties: { … } }, even for no arguments.';
    yield issue(location, "the root is not an object schema", fix);
    return;
  }

  let root: JsonSchema;
  try {
    root = inlineRefs(declared);
    rules.validator.check(root);
  } catch (thrown) {
    const fix = "Write it as JSON Schema 2020-12, of a fixed depth.";
    yield issue(location, messageOf(thrown), fix);
    return;
  }

  for (const keyword of ["anyOf", "oneOf", "allOf", "not", "enum"].filter((name) => name in root)) {
    const fix = "List every argument in properties, or split the tool in two.";
    yield issue(location, `models refuse ${keyword} at the root`, fix);
  }

  if (root.properties?.accountId) {
    const fix = "Name yours differently, such as account_id.";
    yield issue(location, "Patchbay adds the argument accountId itself", fix);
  }

  for (const { schema, path } of listSchemas(root)) {
    yield* checkSchema(schema, formatPath([location, ...path]), rules);
  }
}

function* checkSchema(
  schema: JsonSchema,
  location: string,
  rules: ToolRules,
): Generator<ValidationIssue> {
  const names = Object.keys(schema.properties ?? {});

  if (typesOf(schema).includes("array") && !isObject(schema.items)) {
    const fix = 'Add one, such as items: { type: "string" }.';
    yield issue(location, "models refuse an array without an items schema", fix);
  }

  for (const name of names.filter((name) => !MODEL_NAME.test(name))) {
    yield issue(location, `models refuse the property name ${quote(name)}`, MODEL_NAME_RULE);
  }

  const missing = schema.type
    ? (schema.required ?? []).filter((name) => !names.includes(name))
    : [];
  for (const name of missing) {
    const fix = "Add it to properties, or take it out of required.";
    yield issue(location, `${quote(name)} is required but is not a property`, fix);
  }

  if (schema.assetType !== undefined && !rules.assetTypes.includes(schema.assetType)) {
    const own = rules.assetTypes.filter((type) => type.startsWith(`${rules.providerId}_`));
    const fix = `Name one of this provider's types (${own.join(", ") || "it has none"}), or one of a provider registered before it.`;
    yield issue(location, `the assetType ${quote(schema.assetType)} does not exist`, fix);
  }
}
