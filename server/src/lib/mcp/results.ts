import type { CallToolResult, ContentBlock, Progress } from "@modelcontextprotocol/client";
import { isObject, parseJson } from "../json";
import type { MCPContent, MCPToolResult } from "../tool";

/** A structured result is normally repeated as text. Where it is not, it becomes text here. */
export function toToolResult(result: CallToolResult): MCPToolResult {
  const content = (result.content ?? []).map(toPart);
  const { structuredContent: structured } = result;

  // The wrapper that servers put around a plain text says nothing more than the text does.
  const forms = [
    structured,
    ...(isObject(structured) && Object.keys(structured).length === 1
      ? Object.values(structured)
      : []),
  ];
  const isRepeated = content.some(
    (part) =>
      part.type === "text" &&
      forms.some(
        (form) => form === part.text || Bun.deepEquals(form, parseJson(part.text) ?? part.text),
      ),
  );

  if (structured !== undefined && !isRepeated) content.push(text(JSON.stringify(structured)));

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
