import type { LanguageModelV4Message } from "@ai-sdk/provider";

/** A message without what only the model that wrote it can read: its reasoning and its signatures. */
export function withoutReasoning(message: LanguageModelV4Message): LanguageModelV4Message {
  if (message.role !== "assistant") return message;

  return {
    role: "assistant",
    content: message.content
      .filter(({ type }) => type !== "reasoning")
      .map((part) => ({ ...part, providerOptions: undefined })),
  };
}
