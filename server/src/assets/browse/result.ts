import { z } from "zod";
import type { Redactor } from "../../accounts/secrets/redactor";
import type { BrowseParams, BrowseResult } from "../../lib/browse";
import { messageOf } from "../../lib/errors";
import { formatPath, isObject, parseJson } from "../../lib/json";
import type { AssetTypeDefinition } from "../../providers/base";

// Providers pass on a service's values unchanged, so numbers and nulls are accepted.
const optionalText = z
  .union([z.string(), z.number()])
  .nullish()
  .transform((value) => value?.toString());

const ItemFields = z.object({
  id: z.union([z.string().min(1), z.number().transform(String)]),
  name: optionalText,
  description: optionalText,
  accountId: z.unknown().optional(),
  parentId: optionalText,
  parentName: optionalText,
  metadata: z.record(z.string(), z.unknown()).nullish(),
});

const Item = ItemFields.transform(({ accountId, ...item }) => ({
  ...item,
  name: item.name || item.id,
  metadata: item.metadata ?? undefined,
}));

const Result = z.object({
  items: z.array(z.unknown()),
  needsConnection: z.boolean().optional(),
  message: optionalText,
  error: optionalText,
  nextCursor: optionalText,
});

/** Validates what `browse` returned. Invalid items are skipped; an invalid result throws. */
export function readBrowseResult(
  returned: unknown,
  type: AssetTypeDefinition,
  params: BrowseParams,
): BrowseResult {
  const isBareError = isObject(returned) && returned.error;
  const { items: found, ...result } = parse(
    Result,
    isBareError ? { items: [], ...returned } : returned,
    [],
  );
  const errors: string[] = [];

  const items = found.flatMap((raw, index) => {
    try {
      const item = type.browse && !isItem(raw) ? type.browse.mapResult(raw, params) : raw;

      return parse(Item, parseJson(JSON.stringify(item) ?? ""), ["items", index]);
    } catch (thrown) {
      errors.push(messageOf(thrown));

      return [];
    }
  });

  const leftOut =
    errors.length > 0 &&
    `${errors.length} of ${found.length} items could not be shown: ${errors[0]}`;

  return {
    ...result,
    items,
    error: [result.error, leftOut].filter(Boolean).join("\n") || undefined,
  };
}

/** A `browse` may call `mapResult` itself, and what it has mapped must not be mapped again. */
function isItem(raw: unknown): boolean {
  return (
    isObject(raw) &&
    typeof raw.id === "string" &&
    typeof raw.name === "string" &&
    Object.keys(raw).every((key) => key in ItemFields.shape)
  );
}

function parse<T>(schema: z.ZodType<T>, value: unknown, prefix: PropertyKey[]): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;

  const [{ path, message }] = parsed.error.issues;

  throw new Error(
    `its browse result is wrong at ${formatPath([...prefix, ...path]) || "the top"}: ${message}`,
  );
}

export function redactBrowseResult(result: BrowseResult, redactor: Redactor): BrowseResult {
  return {
    items: result.items.map(({ id, name, description, parentId, parentName, metadata }) => ({
      id: redactor.text(id),
      name: redactor.text(name),
      description: redactor.json(description),
      parentId: redactor.json(parentId),
      parentName: redactor.json(parentName),
      metadata: redactor.json(metadata),
    })),
    needsConnection: result.needsConnection,
    message: redactor.json(result.message),
    error: redactor.json(result.error),
    nextCursor: redactor.json(result.nextCursor),
  };
}
