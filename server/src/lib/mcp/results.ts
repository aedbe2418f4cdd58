import type { CallToolResult, ContentBlock, Progress } from "@modelcontextprotocol/client";
import type { MCPContent, MCPToolResult } from "../../job-provider";

/** A structured result is normally repeated as text. Where it is not, it becomes text here. */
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

/** A link to a resource cannot be followed through Patchbay, so it is given as text. */
function toPart(block: ContentBlock): MCPContent {
  return block.type === "resource_link" ? text(JSON.stringify(block)) : block;
}

function text(words: string): MCPContent {
  return { type: "text", text: words };
}
