import { apiKeyProvider, type ErrorReading, type Reply } from "patchbay";
import { z } from "zod";
import { tools } from "./tools";

const Failure = z.object({ error: z.object({ code: z.string(), detail: z.string().optional() }) });

function readError({ status, headers, json }: Reply): ErrorReading | undefined {
  if (status === 429) return { retryAfterMs: untilReset(headers) };

  const error = Failure.safeParse(json).data?.error;

  // Brave answers a bad key with 422, as it does a bad parameter.
  return error?.code === "SUBSCRIPTION_TOKEN_INVALID" ? { code: "credential_rejected" } : undefined;
}

/**
 * The headers list one figure for each window, such as a second and a month. Only exhausted windows
 * count.
 */
function untilReset(headers: Headers): number | undefined {
  const figures = (name: string): number[] => headers.get(name)?.split(",").map(Number) ?? [];

  const remaining = figures("x-ratelimit-remaining");
  const waits = figures("x-ratelimit-reset").filter(
    (seconds, window) => remaining[window] === 0 && seconds >= 0,
  );

  return waits.length > 0 ? Math.max(...waits) * 1000 : undefined;
}

export default apiKeyProvider({
  id: "brave",
  name: "Brave Search",
  icon: "magnifyingglass",
  color: "FB542B",
  logo: { type: "simpleIcons", slug: "brave" },
  website: {
    tagline: "Search the web, the news and images",
    description: "Give an AI current answers from Brave's own index of the web.",
    category: "search",
    useCases: ["Look up current facts", "Follow the news on a subject", "Find images"],
    public: true,
    docsUrl: "https://api.search.brave.com/app/documentation",
  },
  checks: { against: "A local service with Brave's documented parameters, errors and limits" },
  dashboardUrl: "https://api.search.brave.com/app/keys",
  instructionText: "Enter a key from your Brave Search API dashboard.",
  baseUrl: "https://api.search.brave.com/res/v1",
  sendKeyAs: { header: "X-Subscription-Token" },
  readError,
  tools,
});
