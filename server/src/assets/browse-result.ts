import { z } from "zod";
import type { BrowseResult } from "../lib/browse";
import { formatPath, parseJson } from "../lib/json";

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

/** Makes plain JSON of what a provider's `browse` returned. Throws when it is nonsense. */
export function readBrowseResult(returned: unknown): BrowseResult {
  const parsed = resultSchema.safeParse(parseJson(JSON.stringify(returned)));
  if (parsed.success) return parsed.data;

  const [{ path, message }] = parsed.error.issues;

  throw new Error(`its browse result is wrong at ${formatPath(path) || "the top"}: ${message}`);
}
