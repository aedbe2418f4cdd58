/** For tools that read a file, and give it to a model as text or as an image. */

/** As base64, this many bytes make the 5 MB that every model's API takes. */
export const MAX_IMAGE_BYTES = 3_750_000;

export function isImageType(mimeType: string): boolean {
  return /^image\/(png|jpeg|gif|webp)$/.test(mimeType);
}

/**
 * Nothing for bytes that are not UTF-8 text. When more bytes follow, a character that the end of
 * these cuts through is left for the next part.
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
