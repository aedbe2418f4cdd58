import { describeProviderE2E } from "patchbay/test";

const actor = { id: "a1", username: "ada", name: "tides", title: "Tide Scraper" };
const list = (items, total = items.length) => ({ data: { items, total } });
describeProviderE2E({
  providerId: "apify",
  providerName: "Apify",
  icon: "ant",
  service: () => list([actor]),
  chatTests: [
    {
      name: "finds an Actor",
      prompt: "Use apify_search_actors to find a scraper of tide tables",
      expectToolMatch: "apify_search",
      expectResultMatch: "ada/tides",
    },
  ],
});
