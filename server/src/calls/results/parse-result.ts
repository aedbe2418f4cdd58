import type { MCPContent, MCPToolResult } from "../../job-provider";
import { isObject, type JsonObject } from "../../lib/json";

const IMAGE_TYPE = /^image\/(png|jpeg|gif|webp)$/;
const MEDIA_TYPE = /^[\w.+-]{1,100}\/[\w.+-]{1,100}$/;
const LONGEST_URI = 2_000;
const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/;

/** Normalises what a tool returned, and throws if it is no result. */
export function parseResult(returned: unknown): MCPToolResult {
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

/** A part of an unknown kind becomes text, so that it is not lost. */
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

  if (type === "audio" && isBase64(data) && isMediaType(mimeType)) return { type, data, mimeType };

  const resource = type === "resource" && isObject(part.resource) && readResource(part.resource);

  return resource || { type: "text", text: JSON.stringify(part) };
}

function readResource({ uri, mimeType, text, blob }: JsonObject): MCPContent | undefined {
  if (typeof uri !== "string" || uri.length > LONGEST_URI) return undefined;

  const head = { uri, ...(isMediaType(mimeType) && { mimeType }) };
  if (typeof text === "string") return { type: "resource", resource: { ...head, text } };

  return isBase64(blob) ? { type: "resource", resource: { ...head, blob } } : undefined;
}

function isBase64(value: unknown): value is string {
  return typeof value === "string" && BASE64.test(value);
}

function isMediaType(value: unknown): value is string {
  return typeof value === "string" && MEDIA_TYPE.test(value);
}
