/** OpenAPI's `style` and `explode`: how a list or an object is written as text. */
import { isObject } from "patchbay";
import { toJson } from "./long-integers";
import { type Encoding, isJsonType } from "./operation";

type Escape = (text: string) => string;

const DELIMITERS: Record<string, string> = { spaceDelimited: " ", pipeDelimited: "|" };

/** The reserved characters that cannot end a value or change its meaning in a query. */
const HARMLESS_IN_QUERY = /%(3A|2F|3F|40|24|2C|3B|5B|5D)/g;

export function escapeUrl(text: string): string {
  return encodeURIComponent(text.toWellFormed());
}

export function toText(value: unknown): string {
  return typeof value === "object" && value !== null ? toJson(value) : String(value ?? "");
}

/** The styles of a path or a header: `simple`, `label` and `matrix`. */
export function writeInline(
  name: string,
  given: unknown,
  encoding: Encoding,
  escapeText: Escape,
): string {
  const { style, explode = false } = encoding;
  const value = asContent(given, encoding);
  const pieces = piecesOf(value, explode, escapeText);

  if (style === "label") return `.${pieces.join(explode ? "." : ",")}`;
  if (style !== "matrix") return pieces.join(delimiterOf(encoding, escapeText));

  const start = explode && isObject(value) ? ";" : `;${escapeText(name)}=`;

  return start + pieces.join(explode ? start : ",");
}

/** The styles of a query, a cookie or a form, as escaped `name=value` pairs. */
export function writePairs(name: string, given: unknown, encoding: Encoding): string[] {
  const { style = "form", explode = style === "form", allowReserved } = encoding;
  const value = asContent(given, encoding);

  const escapeValue: Escape = (text) =>
    allowReserved
      ? escapeUrl(text).replace(HARMLESS_IN_QUERY, decodeURIComponent)
      : escapeUrl(text);

  if (style === "deepObject") return writeDeep(name, value, escapeValue);

  const pieces = piecesOf(value, explode, escapeValue);
  if (pieces.length === 0 || (explode && isObject(value))) return pieces;

  const values = explode ? pieces : [pieces.join(delimiterOf(encoding, escapeUrl))];

  return values.map((each) => `${escapeUrl(name)}=${each}`);
}

/** The values of a multipart field, one for each part. */
export function writeParts(given: unknown, encoding: Encoding): string[] {
  const { style = "form", explode = !Object.hasOwn(DELIMITERS, style) } = encoding;
  const texts = [joinInnerLists(given, encoding)].flat().map(toText);

  return explode ? texts : [texts.join(delimiterOf(encoding, String))];
}

/** A comma stays bare, which tells it from one inside an item. */
function delimiterOf({ style = "", delimiters = [] }: Encoding, escapeText: Escape): string {
  const delimiter = delimiters[0] ?? DELIMITERS[style] ?? ",";

  return delimiter === "," ? delimiter : escapeText(delimiter);
}

function writeDeep(name: string, value: unknown, escapeValue: Escape): string[] {
  if (typeof value !== "object" || value === null) {
    return [`${escapeUrl(name)}=${escapeValue(toText(value))}`];
  }

  return Object.entries(value).flatMap(([key, child]) =>
    writeDeep(`${name}[${key}]`, child, escapeValue),
  );
}

function piecesOf(value: unknown, explode: boolean, escapeText: Escape): string[] {
  const write = (each: unknown): string => escapeText(toText(each));

  if (!isObject(value)) return [value].flat().map(write);

  return Object.entries(value).map((entry) => entry.map(write).join(explode ? "=" : ","));
}

function asContent(value: unknown, encoding: Encoding): unknown {
  return isJsonType(encoding.contentType ?? "") ? toJson(value) : joinInnerLists(value, encoding);
}

function joinInnerLists(value: unknown, { delimiters = [] }: Encoding): unknown {
  const join = (item: unknown, level: number): string =>
    Array.isArray(item) && level < delimiters.length
      ? item.map((each) => join(each, level + 1)).join(delimiters[level])
      : toText(item);

  return Array.isArray(value) && delimiters.length > 1 ? value.map((item) => join(item, 1)) : value;
}
