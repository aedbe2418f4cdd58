import { quote } from "../../lib/errors";
import { isObject } from "../../lib/json";
import { formatCount, shorten } from "../../lib/text/text";

const LONGEST_SHAPE = 1_000;
const LONGEST_KEY = 60;
const KEYS_SHOWN = 30;

/**
 * An outline of a JSON value, as deep as fits. An array is described by its first item.
 *
 * @example
 * describeShape({ rows: [{ id: 1 }, { id: 2 }] }); // {"rows": array(2) of {"id": number}}
 */
export function describeShape(value: unknown): string {
  for (const depth of [4, 3, 2]) {
    const shape = outline(value, depth);
    if (shape.length <= LONGEST_SHAPE) return shape;
  }

  return shorten(outline(value, 1), LONGEST_SHAPE);
}

function outline(value: unknown, depth: number): string {
  if (Array.isArray(value)) {
    const items = value.length > 0 && depth > 0 ? ` of ${outline(value[0], depth - 1)}` : "";

    return `array(${formatCount(value.length)})${items}`;
  }

  if (!isObject(value)) return value === null ? "null" : typeof value;
  if (depth === 0) return "object";

  const keys = Object.keys(value);
  const members = keys
    .slice(0, KEYS_SHOWN)
    .map((key) => `${quote(shorten(key, LONGEST_KEY))}: ${outline(value[key], depth - 1)}`);
  if (keys.length > KEYS_SHOWN) members.push(`${formatCount(keys.length - KEYS_SHOWN)} more keys`);

  return `{${members.join(", ")}}`;
}
