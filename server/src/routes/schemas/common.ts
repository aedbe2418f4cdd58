import { type RouteConfig, z } from "@hono/zod-openapi";
import { storable } from "../../lib/text/text";

/** Text that can be stored in a column unchanged. */
export function storableText(max: number, min = 1): z.ZodString {
  return z
    .string()
    .min(min)
    .max(max)
    .refine((text) => storable(text) === text, "it contains a NUL or half of a character");
}

export const Id = storableText(200);

export const Name = z.string().trim().pipe(storableText(200));

export const ExternalId = storableText(2_000).refine(
  (id) => Buffer.byteLength(id) <= 2_000,
  "it is longer than 2,000 bytes",
);

export const IdempotencyHeader = z.object({ "idempotency-key": storableText(255).optional() });

export const JsonObject = z.record(z.string(), z.unknown());

export const PageQuery = z.object({
  cursor: z
    .string()
    .regex(/^[a-z]+_[0-9a-f]{32}$/, "it is not the nextCursor of a list")
    .optional(),
  limit: z.coerce.number().int().min(1).max(200).default(50),
});

export function listOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; nextCursor: z.ZodOptional<z.ZodString> }> {
  return z.object({ items: z.array(item), nextCursor: z.string().optional() });
}

export function imageResponse(mediaType: string): RouteConfig["responses"] {
  const schema = { type: "string", format: "binary" } as const;

  return { 200: { description: "The image", content: { [mediaType]: { schema } } } };
}

export const ErrorBody = z
  .object({
    code: z.string(),
    message: z.string(),
    field: z.string().optional(),
    suggestion: z.string().optional(),
    retryable: z.boolean(),
    fieldErrors: z.record(z.string(), z.string()).optional(),
  })
  .openapi("ErrorBody");
