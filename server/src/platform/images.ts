/** Converts images to what every model vendor accepts. A rejected image would break its chat permanently. */
import type { Metadata, Sharp } from "sharp";
import { PatchbayError } from "../lib/errors";
import { formatCount } from "../lib/text/text";

export interface FittedImage {
  bytes: Buffer;
  mimeType: string;
}

/** Per model request. With more, some vendors lower their size limits. */
export const MAX_IMAGES = 20;

const LONGEST_EDGE = 2_000;
const SHORTEST_USEFUL_EDGE = 64;

/** A small file can claim enough pixels to fill the memory. */
const MAX_PIXELS = 100_000_000;

/** SVG is left out on purpose: it is a document, and can name other files. */
const READ_FORMATS = ["png", "jpeg", "webp", "gif", "heif", "tiff"];
const KEPT_FORMATS = ["png", "jpeg", "webp"];

/** Returns the image unchanged if it is acceptable, and otherwise upright, smaller and without metadata. */
export async function fitImage(bytes: Buffer, maxBytes: number): Promise<FittedImage> {
  // Loaded on first use, since it would slow down every start.
  const { default: sharp } = await import("sharp");

  try {
    const image = sharp(bytes, { limitInputPixels: MAX_PIXELS, failOn: "error" });
    const metadata = await image.metadata();
    if (!READ_FORMATS.includes(metadata.format)) throw new Error(metadata.format);

    if (bytes.length > maxBytes || !isPlain(metadata))
      return await shrink(image, metadata, maxBytes);

    // Only decoding it shows that it is not truncated.
    await image.raw().toBuffer();

    return { bytes, mimeType: `image/${metadata.format}` };
  } catch (thrown) {
    if (thrown instanceof PatchbayError) throw thrown;

    throw new PatchbayError(
      "invalid_request",
      `It is not a complete PNG, JPEG, WebP, GIF, AVIF or TIFF image of up to ${formatCount(MAX_PIXELS)} pixels.`,
    );
  }
}

/** A photo's EXIF data may say where it was taken, and which way is up. */
function isPlain({ format, width, height, space, exif, xmp, iptc, pages = 1 }: Metadata): boolean {
  const isOrdinary =
    KEPT_FORMATS.includes(format) && ["srgb", "b-w"].includes(space) && pages === 1;

  return isOrdinary && Math.max(width, height) <= LONGEST_EDGE && !(exif ?? xmp ?? iptc);
}

async function shrink(
  image: Sharp,
  { format, width, height }: Metadata,
  maxBytes: number,
): Promise<FittedImage> {
  const sized = (edge: number): Sharp =>
    image.clone().autoOrient().resize(edge, edge, { fit: "inside" });
  let edge = Math.min(LONGEST_EDGE, Math.max(width, height));

  // Screenshots and charts stay lossless, if that fits the limit.
  if (format === "png" || format === "gif") {
    const bytes = await sized(edge).png().toBuffer();
    if (bytes.length <= maxBytes) return { bytes, mimeType: "image/png" };
  }

  do {
    const bytes = await sized(edge)
      .flatten({ background: "white" })
      .jpeg({ quality: 85 })
      .toBuffer();
    if (bytes.length <= maxBytes) return { bytes, mimeType: "image/jpeg" };

    edge = Math.floor(edge * Math.min(0.8, Math.sqrt(maxBytes / bytes.length)));
  } while (edge >= SHORTEST_USEFUL_EDGE);

  throw new PatchbayError(
    "too_large",
    `It cannot be made to fit ${formatCount(maxBytes)} bytes (PATCHBAY_MAX_IMAGE_BYTES).`,
  );
}
