import type { LanguageModelV4Usage } from "@ai-sdk/provider";
import type { TokenUsage } from "../../platform/db/schema/chats";

/** A count that the vendor does not report is 0. */
export function toTokenUsage({ inputTokens, outputTokens }: LanguageModelV4Usage): TokenUsage {
  return {
    inputTokens: countOf(inputTokens.total),
    outputTokens: countOf(outputTokens.total),
    cacheReadTokens: countOf(inputTokens.cacheRead),
    cacheWriteTokens: countOf(inputTokens.cacheWrite),
    reasoningTokens: countOf(outputTokens.reasoning),
  };
}

export function addUsage(a: TokenUsage, b: TokenUsage): TokenUsage {
  return {
    inputTokens: a.inputTokens + b.inputTokens,
    outputTokens: a.outputTokens + b.outputTokens,
    cacheReadTokens: a.cacheReadTokens + b.cacheReadTokens,
    cacheWriteTokens: a.cacheWriteTokens + b.cacheWriteTokens,
    reasoningTokens: a.reasoningTokens + b.reasoningTokens,
  };
}

/** Anything that is not a plausible count would make the chat unreadable to clients. */
function countOf(value: number | undefined): number {
  return value && Number.isInteger(value) && value > 0 && value < 2 ** 31 ? value : 0;
}
