import { getMimeType } from "hono/utils/mime";
import { assetRef, PatchbayError, type Tools } from "patchbay";
import { z } from "zod";
import { splitId } from "./assets";
import type { ObjectAddress, S3Client } from "./client";
import { readObject } from "./read-object";

const bucket = assetRef("s3_bucket")
  .optional()
  .describe("Not needed if the account is limited to one bucket");

const address = z.object({
  bucket,
  key: z.string().min(1).max(1024).optional().describe("The object's whole path in the bucket"),
  object: assetRef("s3_object").optional().describe("bucket/key in one, in place of those two"),
});

const WEEK_IN_SECONDS = 7 * 24 * 3600;

const FALLBACK_TYPE = { text: "text/plain; charset=utf-8", base64: "application/octet-stream" };

function invalid(field: string, message: string): never {
  throw new PatchbayError("invalid_input", message, { field });
}

function bucketOf(client: S3Client, given: string | undefined): string {
  return (
    given ?? client.bucket ?? invalid("bucket", "Say which bucket. s3_list_buckets lists them.")
  );
}

function locate(
  client: S3Client,
  { bucket, key, object }: z.output<typeof address>,
): ObjectAddress {
  if (!object)
    return { bucket: bucketOf(client, bucket), key: key ?? invalid("key", "Give key, or object.") };

  const named = splitId(object);
  const agrees = (bucket ?? named.bucket) === named.bucket && (key ?? named.key) === named.key;

  return agrees && named.key
    ? named
    : invalid("object", "object must be bucket/key, and agree with bucket and key.");
}

function decode(content: string, encoding: "text" | "base64"): Uint8Array<ArrayBuffer> {
  if (encoding === "text") return new TextEncoder().encode(content);

  try {
    return Uint8Array.fromBase64(content);
  } catch {
    return invalid("content", "content is not valid base64.");
  }
}

export const tools: Tools<S3Client> = (tool) => [
  tool({
    name: "s3_list_buckets",
    title: "List buckets",
    description: "List the account's buckets.",
    readOnly: true,
    run: async (_input, { client }) => ({ buckets: await client.listBuckets() }),
  }),

  tool({
    name: "s3_list_objects",
    title: "List objects",
    description: "List the folders and objects in a bucket, or under a prefix in it.",
    readOnly: true,
    input: z.object({
      bucket,
      folder: assetRef("s3_prefix").optional().describe("bucket/path/ in one, in place of bucket"),
      prefix: z
        .string()
        .default("")
        .describe("Only keys that begin with this, such as reports/2026/"),
      recursive: z.boolean().default(false).describe("List the objects of every folder below"),
      limit: z.int().min(1).max(1000).default(100),
      cursor: z.string().min(1).optional().describe("The nextCursor of the page before"),
    }),
    async run({ bucket, folder, prefix, ...options }, { client }) {
      const start = folder ? splitId(folder) : { bucket: bucketOf(client, bucket), key: "" };
      if (bucket && bucket !== start.bucket) invalid("folder", "folder is not in that bucket.");

      return {
        bucket: start.bucket,
        ...(await client.list(start.bucket, { ...options, prefix: start.key + prefix })),
      };
    },
  }),

  tool({
    name: "s3_get_object",
    title: "Read an object",
    description:
      "Read an object. Text comes as text and a picture as an image. A long object comes in parts.",
    readOnly: true,
    input: address.extend({
      offset: z.int().min(0).default(0).describe("The byte to begin at"),
      length: z.int().min(4).max(10_000_000).default(20_000).describe("How many bytes to read"),
      encoding: z
        .enum(["auto", "base64"])
        .default("auto")
        .describe("base64 gives the exact bytes of any object"),
    }),
    run: (input, { client }) => readObject(client, locate(client, input), input),
  }),

  tool({
    name: "s3_put_object",
    title: "Write an object",
    description: "Write an object. One that is already at that key is replaced.",
    input: address.extend({
      content: z.string(),
      encoding: z.enum(["text", "base64"]).default("text"),
      contentType: z
        .string()
        .regex(/^[\w.+-]+\/[ -~]+$/)
        .optional()
        .describe("The default follows from the key's ending"),
    }),
    async run(input, { client }) {
      const target = locate(client, input);
      const bytes = decode(input.content, input.encoding);
      await client.write(
        target,
        bytes,
        input.contentType ?? getMimeType(target.key) ?? FALLBACK_TYPE[input.encoding],
      );

      return { ...target, size: bytes.length };
    },
  }),

  tool({
    name: "s3_delete_object",
    title: "Delete an object",
    description: "Delete an object. Unless the bucket keeps versions, this cannot be undone.",
    requiresApproval: true,
    input: address,
    async run(input, { client }) {
      const target = locate(client, input);
      await client.delete(target);

      return { ...target, deleted: true };
    },
  }),

  tool({
    name: "s3_presign_download",
    title: "Make a download link",
    description: "Make a link with which anyone can download an object until it expires.",
    readOnly: true,
    input: address.extend({ expiresInSeconds: z.int().min(1).max(WEEK_IN_SECONDS).default(3600) }),
    run: async (input, { client }) => ({
      url: await client.presign("GET", locate(client, input), input.expiresInSeconds),
    }),
  }),

  tool({
    name: "s3_presign_upload",
    title: "Make an upload link",
    description:
      "Make a link with which anyone can PUT an object, replacing what is there, until it expires.",
    requiresApproval: true,
    input: address.extend({ expiresInSeconds: z.int().min(1).max(WEEK_IN_SECONDS).default(3600) }),
    run: async (input, { client }) => ({
      url: await client.presign("PUT", locate(client, input), input.expiresInSeconds),
    }),
  }),
];
