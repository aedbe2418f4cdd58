import { accountHealthy, apiKeyProvider } from "patchbay";
import { actorTools } from "./actor-tools";
import { assetTypes } from "./assets";
import { browse } from "./browse";
import { datasetTools } from "./dataset-tools";
import { readError } from "./errors";
import { inData, User } from "./replies";
import { runTools } from "./run-tools";

export default apiKeyProvider({
  id: "apify",
  name: "Apify",
  icon: "ant",
  color: "246DFF",
  logo: { type: "svgLogos", slug: "apify-icon" },
  website: {
    tagline: "Run ready-made scrapers and read what they find",
    description:
      "Let an AI find an Actor in Apify Store, run it within a budget and read its data.",
    category: "data",
    useCases: [
      "Collect listings, reviews or posts from a site",
      "Ask about the results of last night's run",
      "See why a run failed",
    ],
    public: true,
    docsUrl: "https://docs.apify.com/api/v2",
    notes: [
      "Running an Actor costs money, so it asks for approval. Aborting asks too.",
      "Every run is started with a cap on its cost: 5 US dollars, unless `maxCostUsd` gives another.",
      "A token with limited permissions reaches only the Actors and storages that it was given.",
      "Results are read from datasets. Key-value stores, tasks and schedules are not covered.",
    ],
  },

  instructionText: "Enter an API token from Apify Console, under Settings, API & Integrations.",
  dashboardUrl: "https://console.apify.com/settings/integrations",
  account: {
    keyLabel: "API Token",
    keyPlaceholder: "apify_api_…",
    widget: {
      async check({ http }) {
        const { username } = await http.get("/users/me", { schema: inData(User) });

        return accountHealthy(`Connected as ${username}`);
      },
    },
  },

  baseUrl: "https://api.apify.com/v2",
  readError,
  assetTypes,
  browse,
  tools: (tool) => [...actorTools(tool), ...runTools(tool), ...datasetTools(tool)],
  checks: {
    against: "Apify's OpenAPI description",
    inputs: { apify_get_dataset_items: { run: "r7Kq2mXw9TbLc4VzN" } },
  },
});
