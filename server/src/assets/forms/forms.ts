import type { Secrets } from "../../accounts/secrets/vault";
import { type ErrorCode, PatchbayError, quote } from "../../lib/errors";
import type { ConfigFieldDefinition, FieldKind } from "../../lib/form-fields";
import type { JsonObject } from "../../lib/json";

export interface FormValues {
  fields: JsonObject;
  secrets: Secrets;
}

/** The valid values, and an error message for each invalid field. */
export interface ReadForm {
  values: FormValues;
  errors: Map<string, string>;
}

const MAX_LINE_LENGTH = 8_192;
const MAX_NAME_LENGTH = 200;

const KEY_PARAMETER = /^(key|auth|password)$|(api[-_]?key|token|secret)$/i;

const NOT_IN_A_LINE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}]/u;
const NOT_IN_TEXT = /[^\P{Cc}\t\n]|\p{Cs}/u;
const INVISIBLE_EDGES = /^[\s\u200b\u2060]+|(?<![\s\u200b\u2060])[\s\u200b\u2060]+$/g;

/** An error in one field. Its message never includes the value, which may be a secret. */
class FieldError extends Error {}

/**
 * Validates a submitted form, and returns the values to store. In an edit, `current` has the stored
 * values, which an omitted field or a blank secret keeps.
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
      if (!(thrown instanceof FieldError)) throw thrown;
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

/** Trims the white space and invisible characters that pasting often adds. */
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
  else if (field.required) throw new FieldError("is required");
}

function readValue({ id, type }: ConfigFieldDefinition, given: unknown): string | number | boolean {
  const maxLength = id === "name" ? MAX_NAME_LENGTH : MAX_LINE_LENGTH;

  switch (type.kind) {
    case "text":
    case "asset":
    case "file":
      return readLine(given, maxLength);
    case "multiline":
      return readLines(given);
    case "secret":
      return type.multiline || isPem(given) ? readLines(given) : readLine(given, maxLength);
    case "url":
      return readUrl(readLine(given, maxLength));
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

  throw new FieldError("must be text");
}

function readLine(given: unknown, maxLength: number): string {
  const text = readText(given);

  if (NOT_IN_A_LINE.test(text))
    throw new FieldError("has a line break or a control character in it; paste it as one line");
  if (text.length > maxLength) throw new FieldError(`is longer than ${maxLength} characters`);

  return text;
}

function readLines(given: unknown): string {
  const text = readText(given).replace(/\r\n?/g, "\n");
  if (NOT_IN_TEXT.test(text)) throw new FieldError("has a control character in it");

  return text;
}

function readUrl(text: string): string {
  const url = /^https?:\/\//i.test(text) ? URL.parse(text) : null;

  if (!url) throw new FieldError("must be a URL that begins with http:// or https://");
  if (url.username || url.password)
    throw new FieldError(
      "must not contain a user name or password, since it is not stored as a secret",
    );
  if ([...url.searchParams.keys()].some((name) => KEY_PARAMETER.test(name)))
    throw new FieldError("must not contain a key or token, since it is not stored as a secret");

  return text;
}

function readNumber(
  given: unknown,
  { min, max, integer }: Extract<FieldKind, { kind: "number" }>,
): number {
  const number = typeof given === "string" && /^-?\d+(\.\d+)?$/.test(given) ? Number(given) : given;

  if (typeof number !== "number" || !Number.isFinite(number))
    throw new FieldError("must be a number");
  if (integer && !Number.isSafeInteger(number)) throw new FieldError("must be a whole number");
  if (min !== undefined && number < min) throw new FieldError(`must be at least ${min}`);
  if (max !== undefined && number > max) throw new FieldError(`must be at most ${max}`);

  return number;
}

function readToggle(given: unknown): boolean {
  if (given === true || given === "true") return true;
  if (given === false || given === "false") return false;

  throw new FieldError("must be true or false");
}

function readChoice(given: unknown, options: readonly { value: string }[]): string {
  const choices = options.map(({ value }) => value);
  const choice = readText(given);
  if (!choices.includes(choice)) throw new FieldError(`must be one of: ${choices.join(", ")}`);

  return choice;
}
