import type { SharedV4ProviderOptions } from "@ai-sdk/provider";
import type { ModelRequest } from "patchbay/models";

const MARK: SharedV4ProviderOptions = { anthropic: { cacheControl: { type: "ephemeral" } } };

/**
 * Spends the four marks that a request may have: on the tools, the system message, the end of the
 * request before, and the end of this one. The API looks back only 20 blocks from a mark, so after
 * a large batch of calls the last mark alone would miss what was cached.
 */
export function markForCache({ tools, prompt, ...rest }: ModelRequest): ModelRequest {
  const endBefore = prompt.findLastIndex(({ role }) => role === "assistant") - 1;
  const marked = [0, endBefore, prompt.length - 1];

  return {
    ...rest,
    tools: tools?.map((tool, index) =>
      index === tools.length - 1 ? { ...tool, providerOptions: MARK } : tool,
    ),
    prompt: prompt.map((message, index) =>
      marked.includes(index) ? { ...message, providerOptions: MARK } : message,
    ),
  };
}
