import type { MCPContent, MCPToolResult } from "../../job-provider";
import { PatchbayError } from "../../lib/errors";
import type { Limits } from "../../platform/config";
import { fitImage, MOST_IMAGES } from "../../platform/images";

/** Makes a result's images ones that every model takes. Together they stay within the limit. */
export async function shrinkImages(
  result: MCPToolResult,
  { imageBytes }: Pick<Limits, "imageBytes">,
): Promise<MCPToolResult> {
  const count = result.content.filter(({ type }) => type === "image").length;
  if (count === 0) return result;

  const content: MCPContent[] = [];
  let places = Math.min(count, MOST_IMAGES);
  let room = imageBytes;

  for (const part of result.content) {
    if (part.type !== "image") {
      content.push(part);
    } else if (places > 0) {
      const fitted = await shrink(part.data, Math.floor(room / places--));
      if (fitted.type === "image") room -= Buffer.byteLength(fitted.data, "base64");
      content.push(fitted);
    }
  }

  if (count > MOST_IMAGES)
    content.push({
      type: "text",
      text: `[Only the first ${MOST_IMAGES} of ${count} images were kept.]`,
    });

  return { ...result, content };
}

async function shrink(data: string, maxBytes: number): Promise<MCPContent> {
  try {
    const { bytes, mimeType } = await fitImage(Buffer.from(data, "base64"), maxBytes);

    return { type: "image", mimeType, data: bytes.toString("base64") };
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError)) throw thrown;

    return { type: "text", text: `[An image was left out. ${thrown.message}]` };
  }
}
