import type { LanguageModelV4 } from "@ai-sdk/provider";
import type { ClientConfig, ErrorReading, Reply } from "patchbay";
import {
  adaptModel,
  fitCallIds,
  fitSchemas,
  moveImagesAfterResults,
  toOpenApiSubset,
} from "patchbay/models";

export const BASE_URL = "https://generativelanguage.googleapis.com/v1beta";

/** The API wants its own ids echoed, whatever their form. */
const ANY_ID = /./;

/** Images inside a result came with Gemini 3. */
const TEXT_RESULTS_ONLY = /^gemini-[12]\./;

export function readError({ status, text }: Reply): ErrorReading | undefined {
  if (status < 400) return undefined;

  // A bad key comes as 400, and a blocked one as 403.
  if (/API_KEY_INVALID|API key (not valid|expired|was reported as leaked)/.test(text))
    return { code: "credential_rejected" };
  if (/credits are depleted|BILLING_DISABLED/.test(text)) return { code: "balance_empty" };
  if (/input token count.*exceeds/.test(text)) return { code: "context_too_long" };

  // The wait is among the error's details, and in no header.
  const seconds = /"retryDelay":\s*"([\d.]+)s"/.exec(text)?.[1];

  return seconds ? { retryAfterMs: Number(seconds) * 1000 } : undefined;
}

export function bareName(name: string): string {
  return name.replace(/^models\//, "");
}

export async function createModel(
  modelId: string,
  { credential, account, baseUrl = BASE_URL }: ClientConfig,
): Promise<LanguageModelV4> {
  const { createGoogle } = await import("@ai-sdk/google");

  // The SDK would take a key from the process environment if it were given none.
  const vendor = createGoogle({ apiKey: credential, baseURL: baseUrl });

  // The SDK puts the name into the path as it is.
  const name = encodeURIComponent(bareName(modelId));

  return adaptModel(vendor.languageModel(name), {
    service: account?.name ?? "Gemini",
    readError,
    fit(request) {
      const prompt = fitCallIds(request.prompt, ANY_ID);

      return {
        ...request,
        prompt: TEXT_RESULTS_ONLY.test(name) ? moveImagesAfterResults(prompt) : prompt,
        tools: fitSchemas(request.tools, toOpenApiSubset),
      };
    },
  });
}
