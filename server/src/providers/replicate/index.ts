import { accountHealthy, apiKeyProvider } from "patchbay";
import { assetTypes, browse } from "./assets";
import { readError } from "./errors";
import { modelTools } from "./model-tools";
import { predictionTools } from "./prediction-tools";
import { Account } from "./replies";

export default apiKeyProvider({
  id: "replicate",
  name: "Replicate",
  icon: "wand.and.stars",
  color: "000000",
  logo: { type: "simpleIcons", slug: "replicate" },
  website: {
    tagline: "Run models for images, video, sound and text",
    description:
      "Let an AI find a model on Replicate, learn its inputs, run it and follow the run.",
    category: "models",
    useCases: ["Make or edit an image", "Transcribe a recording", "See why a prediction failed"],
    public: true,
    docsUrl: "https://replicate.com/docs/reference/http",
    notes: [
      "Running a model costs money, so it asks for approval. Cancelling asks too.",
      "Replicate removes a prediction's input, output and logs after an hour by default. Save the files that you want to keep.",
      "A model takes files as URLs, and gives them as URLs. Nothing is uploaded.",
      "Search finds public models only, 50 at most, with no paging. Name a private model as `owner/name`.",
      "Trainings and deployments are not covered.",
    ],
  },

  instructionText: "Enter an API token from your Replicate account's settings.",
  dashboardUrl: "https://replicate.com/account/api-tokens",
  account: {
    keyLabel: "API Token",
    keyPlaceholder: "r8_…",
    widget: {
      async check({ http }) {
        const { username } = await http.get("/account", { schema: Account });

        return accountHealthy(`Connected as ${username}`);
      },
    },
  },

  baseUrl: "https://api.replicate.com/v1",
  readError,
  assetTypes,
  browse,
  tools: (tool) => [...modelTools(tool), ...predictionTools(tool)],
  checks: { against: "a copy of Replicate's OpenAPI description" },
});
