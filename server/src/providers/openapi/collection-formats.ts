/** Swagger 2's `collectionFormat`. OpenAPI 3 has no style for some, so the upgrade would lose them. */
import { isObject, type JsonObject } from "patchbay";

/** The upgrade keeps an extension, on a parameter and on a form's field alike. */
const MARK = "x-patchbay-delimiters";

const DELIMITERS = new Map<unknown, string>([
  ["ssv", " "],
  ["tsv", "\t"],
  ["pipes", "|"],
]);

const MAX_NESTING = 5;

/** Marks each list parameter of a Swagger 2 document, in place. */
export function markDelimiters(document: JsonObject): void {
  const items = childrenOf(document.paths);
  const owners = [document, ...items, ...items.flatMap(childrenOf)];

  for (const parameter of owners.flatMap(({ parameters }) => childrenOf(parameters))) {
    if (parameter.type === "array" && parameter.collectionFormat !== "multi") {
      parameter[MARK] = delimitersOf(parameter, MAX_NESTING);
    }
  }
}

export function markedDelimiters(source: JsonObject): string[] | undefined {
  const mark = source[MARK];

  return Array.isArray(mark) ? mark.map(String) : undefined;
}

function delimitersOf(list: unknown, depth: number): string[] {
  if (!isObject(list) || list.type !== "array" || depth === 0) return [];

  return [DELIMITERS.get(list.collectionFormat) ?? ",", ...delimitersOf(list.items, depth - 1)];
}

function childrenOf(value: unknown): JsonObject[] {
  return typeof value === "object" && value !== null ? Object.values(value).filter(isObject) : [];
}
