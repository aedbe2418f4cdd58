import {
  FunctionExpressionType,
  JSONPathEnvironment,
  JSONPathError,
  type JSONPathNode,
  JSONPathQuery,
  type JSONValue,
} from "json-p3";
import { PatchbayError, quote } from "../../lib/errors";
import { parseJson } from "../../lib/json";
import { formatCount, shorten, storable } from "../../lib/text/text";
import type { Limits } from "../../platform/config";
import { describeShape } from "./json-shape";
import { metered } from "./metered-json";

export const PATH_EXAMPLES =
  "$.items[0], $.items[10:20], $.items[*]['id','name'], $.items[?@.size > 5], $.items[?contains(@.name, 'text')]";

const LONGEST_PATH = 500;

/** A path runs on the server's one thread, and a short one can take exponential time. */
const MOST_STEPS = 2_000_000;
const MOST_MS = 3_000;

type PathLimits = Pick<Limits, "jsonDepth" | "replyBytes">;

/**
 * What an RFC 9535 path selects in a JSON text, as JSON: the value itself where the path can name
 * only one, and otherwise an array of the matches.
 */
export function selectJson(text: string, path: string, limits: PathLimits): string {
  const data = parseJson(text) as JSONValue;

  if (data === undefined) {
    const ends = `It begins ${quote(shorten(text, 80))} and ends ${quote(text.slice(-80))}.`;

    throw badPath(`The result is not one JSON value. ${ends}`, "Read it by offset, with no path.");
  }

  try {
    return select(data, compile(path, limits), limits);
  } catch (thrown) {
    // A RangeError is the stack, which data can overflow by its depth or its width.
    if (!(thrown instanceof JSONPathError || thrown instanceof RangeError)) throw thrown;

    throw badPath(
      `The path cannot be used: ${shorten(thrown.message, 200)}.`,
      `Paths look like ${PATH_EXAMPLES}. The shape of $ is ${describeShape(data)}`,
    );
  }
}

function compile(path: string, { jsonDepth }: PathLimits): JSONPathQuery {
  if (path.length > LONGEST_PATH) throw badPath(`The path is over ${LONGEST_PATH} characters.`);

  const environment = new JSONPathEnvironment({ maxRecursionDepth: jsonDepth });
  const { ValueType, LogicalType } = FunctionExpressionType;

  // These two run a regular expression, whose time nothing can bound.
  environment.functionRegister.delete("match");
  environment.functionRegister.delete("search");

  environment.functionRegister.set("contains", {
    argTypes: [ValueType, ValueType],
    returnType: LogicalType,
    call: contains,
  });

  return environment.compile(withRoot(path.trim()));
}

function contains(whole: unknown, part: unknown): boolean {
  if (typeof whole !== "string" || typeof part !== "string") return false;

  // It may come from the data, and one search can cost the product of the two lengths.
  if (part.length > LONGEST_PATH)
    throw badPath(`contains() looks for at most ${LONGEST_PATH} characters.`);

  return whole.toLowerCase().includes(part.toLowerCase());
}

/** Models often leave out the `$`, and write `items[0]` or `.items[0]`. */
function withRoot(path: string): string {
  if (path.startsWith("$")) return path;

  return /^[.[]/.test(path) ? `$${path}` : `$.${path}`;
}

function select(data: JSONValue, query: JSONPathQuery, { replyBytes }: PathLimits): string {
  const view = metered(data, budgetFor(data));
  const matches: string[] = [];
  let length = 0;

  for (const node of query.lazyQuery(view)) {
    const match = JSON.stringify(valueAt(data, node));
    matches.push(match);

    length += match.length + 1;
    if (length > replyBytes) {
      throw badPath(
        `The path selects more than ${formatCount(replyBytes)} characters (PATCHBAY_MAX_REPLY_BYTES).`,
        `Select less. The shape of $ is ${describeShape(data)}`,
      );
    }
  }

  if (matches.length === 0) throw noMatch(data, view, query);

  return query.singularQuery() ? matches[0] : `[${matches.join(",")}]`;
}

function budgetFor(data: JSONValue): (steps: number) => void {
  const deadline = performance.now() + MOST_MS;
  let left = MOST_STEPS;

  return (steps) => {
    left -= steps;
    if (left >= 0 && performance.now() < deadline) return;

    throw badPath(
      "The path takes too much work.",
      `Name each step in place of "..", or take a slice such as [0:1000]. The shape of $ is ${describeShape(data)}`,
    );
  };
}

/** The node's value in the data itself, which can be written out at no cost to the budget. */
function valueAt(data: JSONValue, { location }: JSONPathNode): unknown {
  return location.reduce<unknown>((value, step) => Reflect.get(Object(value), step), data);
}

/** Shows the data at the last step that still matched, since that is where the path went wrong. */
function noMatch(data: JSONValue, view: JSONValue, query: JSONPathQuery): PatchbayError {
  let place = "$";
  let value: unknown = data;

  for (let count = 1; count < query.segments.length; count++) {
    const node = new JSONPathQuery(query.environment, query.segments.slice(0, count)).match(view);
    if (!node) break;

    place = shorten(node.getPath(), 200);
    value = valueAt(data, node);
  }

  return badPath(`Nothing matches ${query}.`, `The shape of ${place} is ${describeShape(value)}`);
}

function badPath(message: string, suggestion?: string): PatchbayError {
  return new PatchbayError("invalid_input", storable(message), { field: "path", suggestion });
}
