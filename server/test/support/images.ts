import { randomBytes } from "node:crypto";
import sharp from "sharp";

export const plainImage = (width, height) =>
  sharp({ create: { width, height, channels: 3, background: "teal" } });

/** Noise does not compress, so as a PNG it takes three bytes a pixel. */
export const noise = (width, height) =>
  sharp(randomBytes(width * height * 3), { raw: { width, height, channels: 3 } });

/** A PNG of one pixel, in base64. */
export const DOT = (await plainImage(1, 1).png().toBuffer()).toString("base64");
