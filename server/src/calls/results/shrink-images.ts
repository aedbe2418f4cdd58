import type { MCPContent, MCPToolResult } from "../../job-provider";
import { PatchbayError } from "../../lib/errors";
import { formatCount } from "../../lib/text/text";
import type { Limits } from "../../platform/config";
import { fitImage, MAX_IMAGES } from "../../platform/images";
import { bytesOf } from "./cap";

/** Makes a result's images ones that every model takes. Together they stay within the limit, and so do its other files. */
export async function shrinkImages(
  returned: MCPToolResult,
  { imageBytes }: Pick<Limits, "imageBytes">,
): Promise<MCPToolResult> {
  const result = { ...returned, content: capFiles(returned.content, imageBytes) };
  const count = result.content.filter(({ type }) => type === "image").length;
  if (count === 0) return result;

  const content: MCPContent[] = [];
  let left = Math.min(count, MAX_IMAGES);
  let room = imageBytes;

  for (const part of result.content) {
    if (part.type !== "image") {
      content.push(part);
    } else if (left > 0) {
      const fitted = await shrink(part.data, Math.floor(room / left--));
      if (fitted.type === "image") room -= Buffer.byteLength(fitted.data, "base64");
      content.push(fitted);
    }
  }

  if (count > MAX_IMAGES)
    content.push({
      type: "text",
      text: `[Only the first ${MAX_IMAGES} of ${count} images were kept.]`,
    });

  return { ...result, content };
}

/** Audio and other files cannot be made smaller. */
function capFiles(content: MCPContent[], maxBytes: number): MCPContent[] {
  let room = maxBytes;

  return content.map((part) => {
    const bytes = part.type === "image" ? 0 : Buffer.byteLength(bytesOf(part) ?? "", "base64");
    if (bytes > room)
      return {
        type: "text",
        text: `[A file of ${formatCount(bytes)} bytes was left out (PATCHBAY_MAX_IMAGE_BYTES).]`,
      };

    room -= bytes;

    return part;
  });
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
