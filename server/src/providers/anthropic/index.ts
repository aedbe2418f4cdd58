import { accountHealthy, apiKeyProvider, keyFromEnvironment } from "patchbay";
import { defineModelType } from "patchbay/models";
import { z } from "zod";
import { BASE_URL, createModel, readError } from "./model";

const Models = z.object({
  data: z.array(z.object({ id: z.string(), display_name: z.string().nullish() })),
  has_more: z.boolean().nullish(),
  last_id: z.string().nullish(),
});

export default apiKeyProvider({
  id: "anthropic",
  name: "Anthropic",
  icon: "brain",
  color: "D97757",
  logo: { type: "simpleIcons", slug: "anthropic" },
  website: {
    tagline: "Chat with Claude",
    description: "Run chats on Anthropic's models, with prompt caching.",
    category: "models",
    useCases: ["Run chats on Claude"],
    public: true,
  },
  checks: { against: "A scripted server, and Anthropic's OpenAPI description" },
  dashboardUrl: "https://console.anthropic.com/settings/keys",
  instructionText: "Enter an API key from the Anthropic console.",
  baseUrl: BASE_URL,
  sendKeyAs: { header: "x-api-key" },
  headers: { "anthropic-version": "2023-06-01" },
  readError,
  environment: keyFromEnvironment(["ANTHROPIC_API_KEY"], { addressIn: "ANTHROPIC_BASE_URL" }),
  account: {
    widget: {
      check: ({ http }) =>
        http.get("/models", { query: { limit: 1 }, schema: Models }).then(() => accountHealthy()),
    },
  },
  assetTypes: [defineModelType()],

  async browse({ cursor }, { http }) {
    const { data, has_more, last_id } = await http.get("/models", {
      query: { limit: 100, after_id: cursor },
      schema: Models,
    });

    return {
      items: data.map(({ id, display_name }) => ({
        id,
        name: display_name ?? id,
        description: id,
      })),
      nextCursor: has_more && last_id ? last_id : undefined,
    };
  },

  createModel,
});
