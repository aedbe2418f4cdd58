import type { LanguageModelV4, LanguageModelV4Message } from "@ai-sdk/provider";
import type { ClientConfig, ErrorReading, Reply } from "patchbay";
import { adaptModel, fitCallIds, fitSchemas, type ModelRequest } from "patchbay/models";
import { isSignedIn } from "./sign-in";

export const BASE_URL = "https://api.openai.com/v1";
export const CODEX_URL = "https://chatgpt.com/backend-api/codex";

export function readError({ status, text, headers }: Reply): ErrorReading | undefined {
  if (status < 400) return undefined;

  // Both come as 429, and waiting fixes neither.
  if (/insufficient_quota|billing_(hard_limit|not_active)/.test(text))
    return { code: "balance_empty" };
  if (text.includes("Request too large for")) return { code: "context_too_long" };

  // Inside a stream there are no headers, and the wait is in the message alone.
  const [, amount, unit] = /try again in ([\d.]+)(ms|s)\b/.exec(text) ?? [];
  if (!amount || headers.has("retry-after") || headers.has("retry-after-ms")) return undefined;

  return { retryAfterMs: Number(amount) * (unit === "s" ? 1000 : 1) };
}

export async function createModel(modelId: string, config: ClientConfig): Promise<LanguageModelV4> {
  const { createOpenAI } = await import("@ai-sdk/openai");
  const { credential, account, fields, addresses, baseUrl = BASE_URL } = config;
  const isCodex = isSignedIn(config);

  // The SDK would take the key or the address from the process environment if it were left out.
  const vendor = createOpenAI({
    apiKey: credential,
    baseURL: isCodex ? addresses.codex : baseUrl,
    headers: isCodex ? { "ChatGPT-Account-ID": fields.chatgpt_account_id } : undefined,
  });

  return adaptModel(vendor.responses(modelId), {
    service: account?.name ?? "OpenAI",
    readError,
    fit: (request) => (isCodex ? withInstructions(fit(request)) : fit(request)),
  });
}

function fit(request: ModelRequest): ModelRequest {
  return {
    ...request,
    prompt: fitCallIds(request.prompt).map(withImageDetail),
    // The API refuses `propertyNames`, and for some forms of it the SDK fails the whole request.
    tools: fitSchemas(request.tools, ({ propertyNames, ...schema }) => schema)?.map((tool) => ({
      ...tool,
      strict: false,
    })),
    // With nothing stored at the vendor, the SDK asks for reasoning in encrypted form and replays it.
    providerOptions: { openai: { store: false } },
  };
}

/** Codex sends its system message as `instructions`, and its backend may take no other form. */
function withInstructions({ prompt, providerOptions, ...request }: ModelRequest): ModelRequest {
  const system = prompt.flatMap((message) => (message.role === "system" ? message.content : []));
  const instructions = system.join("\n\n") || "You are a helpful assistant.";

  return {
    ...request,
    prompt: prompt.filter(({ role }) => role !== "system"),
    providerOptions: { openai: { ...providerOptions?.openai, instructions } },
  };
}

/** The API's description requires `detail` on a user's image, and the SDK sends none by itself. */
function withImageDetail(message: LanguageModelV4Message): LanguageModelV4Message {
  if (message.role !== "user") return message;

  const providerOptions = { openai: { imageDetail: "auto" } };

  return {
    ...message,
    content: message.content.map((part) =>
      part.type === "file" ? { ...part, providerOptions } : part,
    ),
  };
}
