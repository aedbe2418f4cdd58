import type { z } from "zod";

/** A field of a reply that may be null or absent. A null is dropped, since it would only cost a model tokens. */
export function maybe<T>(schema: z.ZodType<T>): z.ZodType<T | undefined> {
  return schema.nullish().transform((value) => value ?? undefined);
}
