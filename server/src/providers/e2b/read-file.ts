import { toolContent } from "patchbay";
import { asText, MAX_IMAGE_BYTES } from "patchbay/content";
import type { Sandbox } from "./lease";

export interface ReadOptions {
  path: string;
  offset: number;
  length: number;
  encoding: "auto" | "base64";
}

/** How each kind of image begins, in hex. envd does not say what a file is. */
const IMAGES = {
  "image/png": /^89504e470d0a1a0a/,
  "image/jpeg": /^ffd8ff/,
  "image/gif": /^474946383[79]61/,
  "image/webp": /^52494646.{8}57454250/,
};

/** A file in the form that is of most use to a model. */
export async function readFile(
  { envd, notice }: Sandbox,
  { path, offset, length, encoding }: ReadOptions,
): Promise<unknown> {
  const response = await envd.request("GET", "/files", { query: { path } });
  const bytes = await readPast(response, Math.max(offset + length, MAX_IMAGE_BYTES));

  const facts = { notice, path };
  const part = bytes.subarray(offset, offset + length);
  const nextOffset = (read: number): number | undefined =>
    offset + read < bytes.length ? offset + read : undefined;

  if (encoding === "base64")
    return { ...facts, nextOffset: nextOffset(part.length), base64: part.toBase64() };

  const start = bytes.toString("hex", 0, 12);
  const [mimeType] = Object.entries(IMAGES).find(([, mark]) => mark.test(start)) ?? [];

  if (mimeType && bytes.length > MAX_IMAGE_BYTES)
    return { ...facts, note: "This image is over 3.75 MB. Save a smaller copy, and read that." };

  if (mimeType) {
    return toolContent(
      { type: "text", text: JSON.stringify(facts) },
      { type: "image", mimeType, data: bytes.toBase64() },
    );
  }

  const text = asText(part, nextOffset(part.length) !== undefined);

  return text === undefined
    ? { ...facts, note: 'These bytes are not UTF-8 text. Ask for the encoding "base64".' }
    : { ...facts, nextOffset: nextOffset(Buffer.byteLength(text)), text };
}

/** envd's description has no ranges, so this hangs up once it has more than `count` bytes. */
async function readPast({ body }: Response, count: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;

  for await (const chunk of body ?? []) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > count) break;
  }

  return Buffer.concat(chunks);
}
