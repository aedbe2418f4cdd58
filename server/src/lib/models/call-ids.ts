import { createHash } from "node:crypto";
import type { LanguageModelV4Prompt } from "@ai-sdk/provider";

const WIDELY_LEGAL = /^[\w-]{1,40}$/;

/** Nine letters and digits suit even the strictest API. */
const MADE_LENGTH = 9;

/**
 * Replaces each call id that is not `legal`, or that an earlier call has, alike in the call and in
 * its result. A new id depends on earlier messages alone, so it stays the same as the chat grows.
 */
export function fitCallIds(
  prompt: LanguageModelV4Prompt,
  legal: RegExp = WIDELY_LEGAL,
): LanguageModelV4Prompt {
  const taken = new Set<string>();
  const latest = new Map<string, string>();

  function assign(stored: string): string {
    let id = stored;
    for (let round = taken.size; !legal.test(id) || taken.has(id); round++) {
      id = madeId(stored, round);
      if (!taken.has(id)) break;
    }

    taken.add(id);
    latest.set(stored, id);

    return id;
  }

  return prompt.map((message) => {
    if (message.role === "assistant") {
      const content = message.content.map((part) =>
        part.type === "tool-call" ? { ...part, toolCallId: assign(part.toolCallId) } : part,
      );

      return { ...message, content };
    }

    if (message.role !== "tool") return message;

    const content = message.content.map((part) =>
      part.type === "tool-result"
        ? { ...part, toolCallId: latest.get(part.toolCallId) ?? part.toolCallId }
        : part,
    );

    return { ...message, content };
  });
}

function madeId(stored: string, round: number): string {
  return createHash("sha256").update(`${round} ${stored}`).digest("hex").slice(0, MADE_LENGTH);
}
