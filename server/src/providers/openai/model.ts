import { createOpenAI } from "@ai-sdk/openai";
import type { LanguageModelV4, LanguageModelV4Message } from "@ai-sdk/provider";
import type { ClientConfig } from "../../job-provider";
import type { ErrorReading, Reply } from "../../lib/http-errors";
import { adaptModel } from "../../lib/models/adapt-model";
import { fitCallIds } from "../../lib/models/call-ids";
import { fitSchemas } from "../../lib/models/schemas";

export const BASE_URL = "https://api.openai.com/v1";

export function readError({ status, text, headers }: Reply): ErrorReading | undefined {
  if (status < 400) return undefined;

  // Both come as 429, and waiting mends neither.
  if (/insufficient_quota|billing_(hard_limit|not_active)/.test(text))
    return { code: "balance_empty" };
  if (text.includes("Request too large for")) return { code: "context_too_long" };

  // Inside a stream there are no headers, and the wait is in the message alone.
  const [, amount, unit] = /try again in ([\d.]+)(ms|s)\b/.exec(text) ?? [];
  if (!amount || headers.has("retry-after") || headers.has("retry-after-ms")) return undefined;

  return { retryAfterMs: Number(amount) * (unit === "s" ? 1000 : 1) };
}

export function createModel(
  modelId: string,
  { credential, account, baseUrl = BASE_URL }: ClientConfig,
): LanguageModelV4 {
  // The SDK would take either of these from the process environment if it were left out.
  const vendor = createOpenAI({ apiKey: credential, baseURL: baseUrl });

  return adaptModel(vendor.responses(modelId), {
    service: account?.name ?? "OpenAI",
    readError,
    fit: (request) => ({
      ...request,
      prompt: fitCallIds(request.prompt).map(withImageDetail),
      // The API refuses `propertyNames`, and for some forms of it the SDK fails the whole request.
      tools: fitSchemas(request.tools, ({ propertyNames, ...schema }) => schema)?.map((tool) => ({
        ...tool,
        strict: false,
      })),
      // With nothing stored at the vendor, the SDK asks for reasoning in encrypted form and replays it.
      providerOptions: { openai: { store: false } },
    }),
  });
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
