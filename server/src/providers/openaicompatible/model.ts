import type {
  LanguageModelV4,
  LanguageModelV4Message,
  LanguageModelV4Prompt,
} from "@ai-sdk/provider";
import type { ClientConfig } from "patchbay";
import {
  adaptModel,
  fitCallIds,
  fitSchemas,
  type ModelRequest,
  moveImagesAfterResults,
  toOpenApiSubset,
  withoutReasoning,
} from "patchbay/models";

// A family's rules follow its models to whichever server runs them, so the model's name counts too.
const MISTRAL = /(mi[sx]|codes|devs|magis|minis|pix|vox)tral/i;
const DEEPSEEK = /deepseek/i;
const GEMINI = /gemini/i;
const GEMMA = /gemma/i;

const MISTRAL_CALL_ID = /^[a-zA-Z0-9]{9}$/;

/** People often paste the address of the endpoint rather than of the API. */
export function apiRoot(baseUrl: string): string {
  return baseUrl.replace(/(\/chat\/completions)?\/*$/, "");
}

export async function createModel(
  modelId: string,
  { credential, fields, account }: ClientConfig,
): Promise<LanguageModelV4> {
  const { createOpenAICompatible } = await import("@ai-sdk/openai-compatible");
  const baseURL = apiRoot(fields.base_url);

  const server = createOpenAICompatible({
    name: "openaicompatible",
    baseURL,
    apiKey: credential || undefined,
    includeUsage: true,
  });

  return adaptModel(server.chatModel(modelId), {
    service: account?.name ?? "The model server",
    fit: (request) => fitToFamily(request, `${new URL(baseURL).hostname} ${modelId}`),
  });
}

function fitToFamily(request: ModelRequest, names: string): ModelRequest {
  const isMistral = MISTRAL.test(names);

  let prompt = moveImagesAfterResults(request.prompt);
  prompt = fitCallIds(prompt, isMistral ? MISTRAL_CALL_ID : undefined);

  // Mistral's messages have no `reasoning_content`, and it refuses fields that it does not know.
  if (isMistral) prompt = prompt.map(withoutReasoning);
  if (isMistral || GEMMA.test(names)) prompt = takeTurns(prompt);
  if (DEEPSEEK.test(names)) prompt = prompt.map(withReasoningField);

  const tools = GEMINI.test(names) ? fitSchemas(request.tools, toOpenApiSubset) : request.tools;

  return { ...request, prompt, tools };
}

/** Some chat templates let a user speak only first, or after the assistant. */
function takeTurns(prompt: LanguageModelV4Prompt): LanguageModelV4Prompt {
  return prompt.flatMap((message, index): LanguageModelV4Prompt => {
    const isOutOfTurn =
      message.role === "user" && ["user", "tool"].includes(prompt[index - 1]?.role);

    return isOutOfTurn
      ? [{ role: "assistant", content: [{ type: "text", text: "(No answer yet.)" }] }, message]
      : [message];
  });
}

/** While it thinks, DeepSeek demands the field on every message with calls, even another model's. */
function withReasoningField(message: LanguageModelV4Message): LanguageModelV4Message {
  if (message.role !== "assistant") return message;

  const hasCalls = message.content.some(({ type }) => type === "tool-call");
  const hasReasoning = message.content.some((part) => part.type === "reasoning" && part.text);

  return hasCalls && !hasReasoning
    ? { ...message, providerOptions: { openaiCompatible: { reasoning_content: "" } } }
    : message;
}
