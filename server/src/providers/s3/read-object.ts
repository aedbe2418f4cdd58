import { toolContent } from "patchbay";
import { asText, isImageType, MAX_IMAGE_BYTES } from "patchbay/content";
import type { ObjectAddress, S3Client } from "./client";

export interface ReadOptions {
  offset: number;
  length: number;
  encoding: "auto" | "base64";
}

/** An object in the form that is of most use to a model. */
export async function readObject(
  client: S3Client,
  address: ObjectAddress,
  { offset, length, encoding }: ReadOptions,
): Promise<unknown> {
  const { bytes, contentType, size } = await client.read(address, offset, length);
  const facts = { ...address, contentType, size };
  const nextOffset = (read: number): number | undefined =>
    offset + read < size ? offset + read : undefined;

  if (encoding === "base64")
    return { ...facts, nextOffset: nextOffset(bytes.length), base64: bytes.toBase64() };

  if (isImageType(contentType) && offset === 0 && size > 0 && size <= MAX_IMAGE_BYTES) {
    const whole = bytes.length === size ? bytes : (await client.read(address, 0, size)).bytes;

    return toolContent(
      { type: "text", text: JSON.stringify(facts) },
      { type: "image", mimeType: contentType, data: whole.toBase64() },
    );
  }

  const text = asText(bytes, nextOffset(bytes.length) !== undefined);
  if (text === undefined) {
    return {
      ...facts,
      note: 'These bytes are not UTF-8 text. Ask for the encoding "base64", or make a download link.',
    };
  }

  return { ...facts, nextOffset: nextOffset(Buffer.byteLength(text)), text };
}
