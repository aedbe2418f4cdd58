/**
 * An imported schema is cut off where the original is recursive, but arguments can nest deeper. An
 * outline keeps the original's names and types, cycles included, as plain data for walking
 * arguments.
 */
import { isObject, type JsonObject } from "../json";
import { followPointer } from "../schema/json-schema";

/** One schema of the original. Each number is the position of another in the outline. */
interface Part {
  types?: string[];
  properties?: Record<string, number | null>;
  additionalProperties?: number;
  items?: number;
  /** The schemas that describe the same value: its `$ref` and its union branches. */
  forms?: number[];
}

/** The names and types of an imported tool's original schema, for `restoreInput`. */
export interface Outline {
  /** The first is the root. */
  parts: Part[];
  /** The original of each property that was renamed, by its new name. */
  originals: Record<string, string>;
}

/** Returns what to send for a scalar, given the types that the original schema allows there. */
export type RestoreValue = (value: unknown, types: string[], path: PropertyKey[]) => unknown;

/** `sources` are the original's schemas that the tool shows, with the root first. */
export function outlineParts(sources: JsonObject[], refRoot: JsonObject): Part[] {
  const positions = new Map<unknown, number>(sources.map((source, index) => [source, index]));

  return sources.map((source) => {
    const { type, $ref, allOf, anyOf, oneOf, properties, required } = source;

    const types = [type, ...[source.enum, source.const].flat().map(typeOfChoice)].flat();
    const target = typeof $ref === "string" ? followPointer(refRoot, $ref) : undefined;
    const forms = [target, allOf, anyOf, oneOf].flat().flatMap((form) => positions.get(form) ?? []);

    const declared = [
      ...[required].flat().flatMap((name) => (typeof name === "string" ? [[name, null]] : [])),
      ...Object.entries(isObject(properties) ? properties : {}).map(([name, child]) => [
        name,
        positions.get(child) ?? null,
      ]),
    ];

    return {
      types: unlessEmpty([...new Set(types.filter((each) => typeof each === "string"))]),
      properties: unlessEmpty(declared) && Object.fromEntries(declared),
      additionalProperties: positions.get(source.additionalProperties),
      items: positions.get(source.items),
      forms: unlessEmpty(forms),
    };
  });
}

/** Undoes the renaming of properties by `importTools`. Free-form data stays as it is. */
export function restoreInput(
  input: JsonObject,
  { parts, originals }: Outline,
  restoreValue: RestoreValue = (value) => value,
): JsonObject {
  type Positions = (number | null | undefined)[];

  const formsAt = (positions: Positions): Part[] => {
    const found = new Set(positions.filter((each) => typeof each === "number"));
    for (const position of found) for (const form of parts[position].forms ?? []) found.add(form);

    return [...found].map((position) => parts[position]);
  };

  const restoreObject = (object: JsonObject, forms: Part[], path: PropertyKey[]): JsonObject => {
    const others = forms.map((form) => form.additionalProperties);

    const entries = Object.entries(object).map(([name, child]) => {
      const original = Object.hasOwn(originals, name) ? originals[name] : name;
      const declared = forms.flatMap(({ properties = {} }) =>
        Object.hasOwn(properties, original) ? [properties[original]] : [],
      );

      return declared.length > 0
        ? [original, restore(child, declared, [...path, name])]
        : [name, restore(child, others, [...path, name])];
    });

    return Object.fromEntries(entries);
  };

  const restore = (value: unknown, positions: Positions, path: PropertyKey[]): unknown => {
    const forms = formsAt(positions);
    if (forms.length === 0) return value;
    if (isObject(value)) return restoreObject(value, forms, path);

    if (Array.isArray(value)) {
      const items = forms.map((form) => form.items);

      return value.map((item, index) => restore(item, items, [...path, index]));
    }

    const types = forms.flatMap((form) => form.types ?? []);

    return restoreValue(value, types, path);
  };

  return restoreObject(input, formsAt([0]), []);
}

/** An enum of strings often has no `type`. */
function typeOfChoice(choice: unknown): string | undefined {
  return typeof choice === "string" ? "string" : undefined;
}

function unlessEmpty<T>(list: T[]): T[] | undefined {
  return list.length > 0 ? list : undefined;
}
