import type { Secrets } from "../../accounts/secrets/vault";
import { type ErrorCode, PatchbayError, quote } from "../../lib/errors";
import type { ConfigFieldDefinition, FieldKind } from "../../lib/form-fields";
import type { JsonObject } from "../../lib/json";

export interface FormValues {
  fields: JsonObject;
  secrets: Secrets;
}

/** The values that are good, and a message for each field that is not. */
export interface ReadForm {
  values: FormValues;
  errors: Map<string, string>;
}

const LONGEST_LINE = 8_192;
const LONGEST_NAME = 200;

const KEY_PARAMETER = /^(key|auth|password)$|(api[-_]?key|token|secret)$/i;

const NOT_IN_A_LINE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}]/u;
const NOT_IN_TEXT = /[^\P{Cc}\t\n]|\p{Cs}/u;
const INVISIBLE_EDGES = /^[\s\u200b\u2060]+|(?<![\s\u200b\u2060])[\s\u200b\u2060]+$/g;

/** What is wrong with one field. It never repeats the value, which may be a secret. */
class Refusal extends Error {}

/**
 * Checks a submitted form, and gives the values to store. In an edit, `current` holds the stored
 * ones: a field that is left out keeps its value, and so does a secret that is left blank.
 */
export function readForm(
  form: ConfigFieldDefinition[],
  submitted: JsonObject,
  current?: FormValues,
): ReadForm {
  const values: FormValues = { fields: { ...current?.fields }, secrets: { ...current?.secrets } };
  const errors = new Map<string, string>();

  for (const field of form) {
    const given = Object.hasOwn(submitted, field.id) ? submitted[field.id] : undefined;

    try {
      applyField(field, given, values);
    } catch (thrown) {
      if (!(thrown instanceof Refusal)) throw thrown;
      errors.set(field.id, `${field.label} ${thrown.message}.`);
    }
  }

  for (const id of Object.keys(submitted).filter((id) => !form.some((field) => field.id === id))) {
    errors.set(
      id,
      `This form has no field ${quote(id)}; it has ${form.map((field) => field.id).join(", ")}.`,
    );
  }

  return { values, errors };
}

/** Without the white space and invisible characters that come along with a paste. */
export function cleanValue(raw: unknown): unknown {
  return typeof raw === "string" ? raw.replace(INVISIBLE_EDGES, "") : raw;
}

export function formError(
  errors: Map<string, string>,
  code: ErrorCode = "invalid_request",
): PatchbayError {
  return new PatchbayError(code, [...errors.values()].join(" "), {
    field: [...errors.keys()][0],
    fieldErrors: Object.fromEntries(errors),
  });
}

function applyField(field: ConfigFieldDefinition, raw: unknown, values: FormValues): void {
  const isSecret = field.type.kind === "secret";
  const target: JsonObject = isSecret ? values.secrets : values.fields;
  const given = cleanValue(raw);

  if (given === null || (given === "" && !isSecret)) {
    delete target[field.id];
  } else if (given !== undefined && given !== "") {
    target[field.id] = readValue(field, given);
  }

  if (Object.hasOwn(target, field.id)) return;

  if (field.default !== undefined) target[field.id] = field.default;
  else if (field.required) throw new Refusal("is required");
}

function readValue({ id, type }: ConfigFieldDefinition, given: unknown): string | number | boolean {
  const longestLine = id === "name" ? LONGEST_NAME : LONGEST_LINE;

  switch (type.kind) {
    case "text":
    case "asset":
    case "file":
      return readLine(given, longestLine);
    case "multiline":
      return readLines(given);
    case "secret":
      return type.multiline || isPem(given) ? readLines(given) : readLine(given, longestLine);
    case "url":
      return readUrl(readLine(given, longestLine));
    case "number":
      return readNumber(given, type);
    case "toggle":
      return readToggle(given);
    case "select":
      return readChoice(given, type.options);
  }
}

function isPem(given: unknown): boolean {
  return typeof given === "string" && given.startsWith("-----BEGIN ");
}

function readText(given: unknown): string {
  if (typeof given === "string") return given;
  if (Number.isSafeInteger(given)) return String(given);

  throw new Refusal("must be text");
}

function readLine(given: unknown, longest: number): string {
  const text = readText(given);

  if (NOT_IN_A_LINE.test(text))
    throw new Refusal("has a line break or a control character in it; paste it as one line");
  if (text.length > longest) throw new Refusal(`is longer than ${longest} characters`);

  return text;
}

function readLines(given: unknown): string {
  const text = readText(given).replace(/\r\n?/g, "\n");
  if (NOT_IN_TEXT.test(text)) throw new Refusal("has a control character in it");

  return text;
}

function readUrl(text: string): string {
  const url = /^https?:\/\//i.test(text) ? URL.parse(text) : null;

  if (!url) throw new Refusal("must be a URL that begins with http:// or https://");
  if (url.username || url.password)
    throw new Refusal("must not hold a user name or password, since it is not stored as a secret");
  if ([...url.searchParams.keys()].some((name) => KEY_PARAMETER.test(name)))
    throw new Refusal("must not hold a key or token, since it is not stored as a secret");

  return text;
}

function readNumber(
  given: unknown,
  { min, max, integer }: Extract<FieldKind, { kind: "number" }>,
): number {
  const number = typeof given === "string" && /^-?\d+(\.\d+)?$/.test(given) ? Number(given) : given;

  if (typeof number !== "number" || !Number.isFinite(number)) throw new Refusal("must be a number");
  if (integer && !Number.isSafeInteger(number)) throw new Refusal("must be a whole number");
  if (min !== undefined && number < min) throw new Refusal(`must be at least ${min}`);
  if (max !== undefined && number > max) throw new Refusal(`must be at most ${max}`);

  return number;
}

function readToggle(given: unknown): boolean {
  if (given === true || given === "true") return true;
  if (given === false || given === "false") return false;

  throw new Refusal("must be true or false");
}

function readChoice(given: unknown, options: readonly { value: string }[]): string {
  const choices = options.map(({ value }) => value);
  const choice = readText(given);
  if (!choices.includes(choice)) throw new Refusal(`must be one of: ${choices.join(", ")}`);

  return choice;
}
