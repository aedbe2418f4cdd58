import type { CallToolResult, ContentBlock, Progress } from "@modelcontextprotocol/client";
import type { MCPContent, MCPToolResult } from "../../job-provider";

/** Makes text and images of a server's result, since models take nothing else. */
export function toToolResult(result: CallToolResult): MCPToolResult {
  const content = (result.content ?? []).map(toPart);
  const hasText = result.content?.some(({ type }) => type === "text");

  if (result.structuredContent !== undefined && !hasText)
    content.push(text(JSON.stringify(result.structuredContent)));

  return { content, isError: result.isError };
}

export function describeProgress({ progress, total, message }: Progress): string {
  return `${message ?? (total === undefined ? progress : `${progress} of ${total}`)}\n`;
}

function toPart(block: ContentBlock): MCPContent {
  switch (block.type) {
    case "text":
      return text(block.text);

    case "image":
      return { type: "image", data: block.data, mimeType: block.mimeType };

    case "audio":
      return text(`[Audio was left out: ${block.mimeType}.]`);

    case "resource": {
      const { resource } = block;
      if ("text" in resource) return text(`${resource.uri}\n${resource.text}`);

      return resource.mimeType?.startsWith("image/")
        ? { type: "image", data: resource.blob, mimeType: resource.mimeType }
        : text(`[Binary content was left out: ${resource.uri}]`);
    }

    default:
      return text(JSON.stringify(block));
  }
}

function text(words: string): MCPContent {
  return { type: "text", text: words };
}
