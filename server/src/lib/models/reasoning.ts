import type { LanguageModelV4Message } from "@ai-sdk/provider";

/** Removes a message's reasoning and signatures, which only the model that wrote them can read. */
export function withoutReasoning(message: LanguageModelV4Message): LanguageModelV4Message {
  if (message.role !== "assistant") return message;

  return {
    role: "assistant",
    content: message.content
      .filter(({ type }) => type !== "reasoning")
      .map((part) => ({ ...part, providerOptions: undefined })),
  };
}
