/** For tools that read a file, and give it to a model as text or as an image. */

/** As base64 this is 5 MB, the largest image that every model API accepts. */
export const MAX_IMAGE_BYTES = 3_750_000;

/** Whether every model API accepts images of this type. */
export function isImageType(mimeType: string): boolean {
  return /^image\/(png|jpeg|gif|webp)$/.test(mimeType);
}

/**
 * Decodes UTF-8, or returns undefined for binary data. With `hasMore`, a character that is cut off
 * at the end is left for the next part.
 */
export function asText(bytes: Uint8Array, hasMore: boolean = false): string | undefined {
  if (bytes.includes(0)) return undefined;

  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes, {
      stream: hasMore,
    });
  } catch {
    return undefined;
  }
}
