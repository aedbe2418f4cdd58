import type { SharedV4ProviderOptions } from "@ai-sdk/provider";
import type { ModelRequest } from "patchbay/models";

const MARK: SharedV4ProviderOptions = { anthropic: { cacheControl: { type: "ephemeral" } } };

/**
 * Sets the four cache breakpoints that a request may have: on the tools, the system message, the
 * end of the previous request, and the end of this one. The API looks back only 20 blocks from one,
 * so after a large batch of calls the last alone would miss the cache.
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
