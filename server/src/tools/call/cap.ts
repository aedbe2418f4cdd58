import type { MCPToolResult } from "../../job-provider";
import { formatCount, head } from "../../lib/text";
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
  const images = result.content.filter(({ type }) => type === "image");

  return {
    result: {
      ...result,
      content: [{ type: "text", text: shown + markAt(shown.length) }, ...images],
    },
    wholeText:
      text.length > limits.replyBytes
        ? `${head(text, limits.replyBytes)}\n\n[Cut: no more was kept (PATCHBAY_MAX_REPLY_BYTES).]`
        : text,
  };
}

export function textOf({ content }: MCPToolResult): string {
  return content.flatMap((part) => (part.type === "text" ? [part.text] : [])).join("\n");
}
