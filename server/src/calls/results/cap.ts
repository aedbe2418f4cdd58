import type { MCPContent, MCPToolResult } from "../../job-provider";
import { formatCount, head } from "../../lib/text/text";
import type { Limits } from "../../platform/config";

/** The tool with which a model reads on. */
export const READ_TOOL_NAME = "patchbay_read_result";

export interface Capped {
  result: MCPToolResult;
  /** All of the text, when the result holds only its beginning. */
  wholeText?: string;
}

/** Cuts a result down to what a model is shown. The mark of a cut fits inside the limit too. */
export function capResult(
  result: MCPToolResult,
  limits: Pick<Limits, "resultChars" | "replyBytes">,
  callId: string,
): Capped {
  const text = textOf(result);
  if (text.length <= limits.resultChars) return { result };

  const markAt = (shown: number): string =>
    `\n\n[Cut: this is ${formatCount(shown)} of ${formatCount(text.length)} characters (PATCHBAY_MAX_RESULT_CHARS). Read on by offset or JSON path: with the tool ${READ_TOOL_NAME} (callId ${callId}, offset ${shown}), or else at GET /api/calls/${callId}/output?offset=${shown}]`;

  const shown = head(text, Math.max(0, limits.resultChars - markAt(limits.resultChars).length));
  const files = result.content.filter((part) => bytesOf(part) !== undefined);

  return {
    result: {
      ...result,
      content: [{ type: "text", text: shown + markAt(shown.length) }, ...files],
    },
    wholeText:
      text.length > limits.replyBytes
        ? `${head(text, limits.replyBytes)}\n\n[Cut: no more was kept (PATCHBAY_MAX_REPLY_BYTES).]`
        : text,
  };
}

export function textOf({ content }: MCPToolResult): string {
  return content.flatMap((part) => wordsOf(part) ?? []).join("\n");
}

/** In base64, for a part that is not text. */
export function bytesOf(part: MCPContent): string | undefined {
  if (part.type === "resource") return "blob" in part.resource ? part.resource.blob : undefined;

  return part.type === "text" ? undefined : part.data;
}

function wordsOf(part: MCPContent): string | undefined {
  if (part.type === "text") return part.text;
  if (part.type === "audio") return `[Audio of the type ${part.mimeType}.]`;
  if (part.type === "image") return undefined;

  const { resource } = part;

  return "text" in resource ? resource.text : `[A file: ${resource.uri}]`;
}
