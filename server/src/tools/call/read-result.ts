import type { MCPContent, MCPToolResult } from "../../job-provider";
import { isObject } from "../../lib/json";

const IMAGE_TYPE = /^image\/(png|jpeg|gif|webp)$/;
const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/;

/** Makes a result of what a tool returned. Throws when that is nonsense. */
export function readResult(returned: unknown): MCPToolResult {
  if (typeof returned === "string") return { content: [{ type: "text", text: returned }] };

  if (!isObject(returned) || !Array.isArray(returned.content)) {
    throw new Error(
      'the tool returned no result. It must return { content: [{ type: "text", text }] }',
    );
  }

  return {
    content: Array.from(returned.content, readPart),
    ...(returned.isError === true && { isError: true }),
  };
}

/** A part that no model takes becomes text, so that it is not lost. */
function readPart(part: unknown): MCPContent {
  if (!isObject(part)) throw new Error("a part of the tool's result is not an object");

  const { type, text, data, mimeType } = part;

  if (type === "text") {
    if (typeof text !== "string") throw new Error("a text part of the tool's result has no text");

    return { type, text };
  }

  if (type === "image" && typeof data === "string" && typeof mimeType === "string") {
    return IMAGE_TYPE.test(mimeType) && BASE64.test(data)
      ? { type, data, mimeType }
      : {
          type: "text",
          text: "[An image was left out: it is not PNG, JPEG, GIF or WebP in base64.]",
        };
  }

  return { type: "text", text: JSON.stringify(part) };
}
