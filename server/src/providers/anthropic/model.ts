import type { LanguageModelV4 } from "@ai-sdk/provider";
import type { ClientConfig, ErrorReading, Reply } from "patchbay";
import { adaptModel, fitCallIds } from "patchbay/models";
import { markForCache } from "./cache-marks";

export const BASE_URL = "https://api.anthropic.com/v1";

/**
 * The API demands a limit, and the SDK lowers this one for a model that has less. Its default is
 * the model's maximum, which some models take out of the room for the history.
 */
const MAX_TOKENS = 32_000;

const NO_CREDIT = /billing_error|credit balance is too low|reached your specified .*usage limits/;

export function readError({ status, text }: Reply): ErrorReading | undefined {
  if (status === 409) return { code: "service_error" };

  // An empty balance comes as 400, like a malformed request.
  return status >= 400 && NO_CREDIT.test(text) ? { code: "balance_empty" } : undefined;
}

export async function createModel(
  modelId: string,
  { credential, account, baseUrl = BASE_URL }: ClientConfig,
): Promise<LanguageModelV4> {
  const { createAnthropic } = await import("@ai-sdk/anthropic");

  // The SDK would take either of these from the process environment if it were left out.
  const vendor = createAnthropic({ apiKey: credential, baseURL: baseUrl });

  return adaptModel(vendor.languageModel(modelId), {
    service: account?.name ?? "Anthropic",
    readError,
    fit: (request) =>
      markForCache({ maxOutputTokens: MAX_TOKENS, ...request, prompt: fitCallIds(request.prompt) }),
  });
}
