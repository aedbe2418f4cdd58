import { accountHealthy, apiKeyProvider, keyFromEnvironment } from "patchbay";
import { defineModelType } from "patchbay/models";
import { z } from "zod";
import { BASE_URL, bareName, createModel, readError } from "./model";

const Models = z.object({
  models: z
    .array(
      z.object({
        name: z.string(),
        displayName: z.string().optional(),
        supportedGenerationMethods: z.array(z.string()).default([]),
      }),
    )
    .default([]),
  nextPageToken: z.string().optional(),
});

export default apiKeyProvider({
  id: "gemini",
  name: "Gemini",
  icon: "brain",
  color: "8E75B2",
  logo: { type: "simpleIcons", slug: "googlegemini" },
  website: {
    tagline: "Chat with Gemini",
    description: "Run chats on Google's models, through the Gemini API.",
    category: "models",
    useCases: ["Run chats on Gemini"],
    public: true,
  },
  checks: { against: "A scripted server alone" },
  dashboardUrl: "https://aistudio.google.com/apikey",
  instructionText: "Enter an API key from Google AI Studio.",
  baseUrl: BASE_URL,
  sendKeyAs: { header: "x-goog-api-key" },
  readError,
  environment: keyFromEnvironment(["GEMINI_API_KEY", "GOOGLE_GENERATIVE_AI_API_KEY"], {
    addressIn: "GOOGLE_GEMINI_BASE_URL",
  }),
  account: {
    widget: {
      check: ({ http }) =>
        http
          .get("/models", { query: { pageSize: 1 }, schema: Models })
          .then(() => accountHealthy()),
    },
  },
  assetTypes: [defineModelType()],

  async browse({ cursor }, { http }) {
    const { models, nextPageToken } = await http.get("/models", {
      query: { pageSize: 100, pageToken: cursor },
      schema: Models,
    });

    return {
      items: models
        .filter((model) => model.supportedGenerationMethods.includes("generateContent"))
        .map(({ name, displayName }) => {
          const id = bareName(name);

          return { id, name: displayName ?? id, description: id };
        }),
      nextCursor: nextPageToken || undefined,
    };
  },

  createModel,
});
