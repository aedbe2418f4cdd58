import type { LanguageModelV4FilePart, LanguageModelV4Prompt } from "@ai-sdk/provider";

/** For an API that takes no image in a result: the images follow in a user's message. */
export function moveImagesAfterResults(prompt: LanguageModelV4Prompt): LanguageModelV4Prompt {
  return prompt.flatMap((message): LanguageModelV4Prompt => {
    if (message.role !== "tool") return [message];

    const images: LanguageModelV4FilePart[] = [];

    const content = message.content.map((result): typeof result => {
      if (result.type !== "tool-result" || result.output.type !== "content") return result;

      const parts = result.output.value;
      const texts = parts.filter((part) => part.type === "text").map(({ text }) => text);
      images.push(...parts.filter((part) => part.type === "file"));

      return { ...result, output: { type: "text", value: texts.join("\n") } };
    });

    if (images.length === 0) return [message];

    return [
      { ...message, content },
      {
        role: "user",
        content: [{ type: "text", text: "Images that those tools returned:" }, ...images],
      },
    ];
  });
}
