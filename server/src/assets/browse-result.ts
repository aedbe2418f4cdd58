import { z } from "zod";
import type { Redactor } from "../accounts/redactor";
import type { BrowseResult } from "../lib/browse";
import { formatPath, isObject, parseJson } from "../lib/json";

const optionalText = z
  .union([z.string(), z.number()])
  .nullish()
  .transform((value) => value?.toString());

const id = z.union([z.string().min(1), z.number().transform(String)]);

// Providers pass services' values straight through, so numbers and nulls are let in.
const resultSchema = z.object({
  items: z.array(
    z
      .object({
        id,
        name: optionalText,
        description: optionalText,
        parentId: optionalText,
        metadata: z.record(z.string(), z.unknown()).nullish(),
      })
      .transform((item) => ({
        ...item,
        name: item.name || item.id,
        metadata: item.metadata ?? undefined,
      })),
  ),
  needsConnection: z.boolean().optional(),
  message: optionalText,
  error: optionalText,
  nextCursor: optionalText,
});

export function redactBrowseResult(result: BrowseResult, redactor: Redactor): BrowseResult {
  return {
    items: result.items.map(({ id, name, description, parentId, metadata }) => ({
      id: redactor.text(id),
      name: redactor.text(name),
      description: redactor.json(description),
      parentId: redactor.json(parentId),
      metadata: redactor.json(metadata),
    })),
    needsConnection: result.needsConnection,
    message: redactor.json(result.message),
    error: redactor.json(result.error),
    nextCursor: redactor.json(result.nextCursor),
  };
}

/** Makes plain JSON of what a provider's `browse` returned. Throws when it is nonsense. */
export function readBrowseResult(returned: unknown): BrowseResult {
  const plain = parseJson(JSON.stringify(returned) ?? "");
  const isBareError = isObject(plain) && plain.error;

  const parsed = resultSchema.safeParse(isBareError ? { items: [], ...plain } : plain);
  if (parsed.success) return parsed.data;

  const [{ path, message }] = parsed.error.issues;

  throw new Error(`its browse result is wrong at ${formatPath(path) || "the top"}: ${message}`);
}
