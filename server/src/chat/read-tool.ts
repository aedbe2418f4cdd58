import { z } from "zod";
import { PatchbayError } from "../lib/errors";
import { formatCount } from "../lib/text";
import { READ_TOOL_NAME } from "../tools/call/cap";
import { loadChatOutput, pageOf } from "../tools/call-output";
import { PATH_EXAMPLES } from "../tools/json-path";
import { defineOwnTool, type OwnTool } from "./own-tool";

export const READ_TOOL: OwnTool = defineOwnTool({
  name: READ_TOOL_NAME,
  description:
    "Reads on in a tool's result that ended with a [Cut: …] mark. For JSON, a path that selects only what you need is far cheaper than paging.",
  input: z.strictObject({
    callId: z.string().min(1).describe("From the mark."),
    path: z.string().optional().describe(`A JSONPath, such as ${PATH_EXAMPLES}.`),
    offset: z
      .int()
      .min(0)
      .optional()
      .describe("The character to begin at. With a path it counts within the selection."),
  }),

  async run(app, { chat }, { callId, path, offset = 0 }) {
    const whole = await loadChatOutput(app, chat.id, callId, path);

    return markedPage(whole, offset, app.config.limits.resultChars);
  },
});

/** A page of text that says how to get the next one. The mark fits inside `maxChars` too. */
export function markedPage(whole: string, offset: number, maxChars: number): string {
  const length = formatCount(whole.length);

  if (offset > 0 && offset >= whole.length) {
    throw new PatchbayError("invalid_input", `The text ends after ${length} characters.`, {
      field: "offset",
      suggestion: "Give a smaller offset. With a path, begin at 0.",
    });
  }

  if (whole.length - offset <= maxChars) return whole.slice(offset);

  const markAt = (end: number): string =>
    `\n\n[Cut: there are ${length} characters in all (PATCHBAY_MAX_RESULT_CHARS). To read on, repeat this call with offset ${end}]`;

  const { text, nextOffset } = pageOf(whole, offset, maxChars - markAt(whole.length).length);

  return nextOffset === undefined ? text : text + markAt(nextOffset);
}
