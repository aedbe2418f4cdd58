import {
  accountBrowse,
  accountHealthy,
  accountUnhealthy,
  defineApiKeyAccount,
  defineUnifiedProvider,
  formatCount,
} from "patchbay";
import { readError } from "./errors";
import { jobTools } from "./job-tools";
import { pageTools } from "./page-tools";
import { CreditsReply } from "./replies";

const DASHBOARD_URL = "https://www.firecrawl.dev/app/api-keys";

const account = defineApiKeyAccount({
  provider: "Firecrawl",
  keyDescription: "From the API Keys page of your Firecrawl dashboard",
  keyPlaceholder: "fc-…",
  dashboardUrl: DASHBOARD_URL,
  widget: {
    async check({ http }) {
      const { data } = await http.get("/team/credit-usage", { schema: CreditsReply });

      return data.remainingCredits > 0
        ? accountHealthy(`Credits left: ${formatCount(data.remainingCredits)}`)
        : accountUnhealthy("No credits left");
    },
  },
});

export default defineUnifiedProvider({
  id: "firecrawl",
  name: "Firecrawl",
  icon: "flame",
  color: "FA5D19",
  logo: { type: "svgLogos", slug: "firecrawl-icon" },
  website: {
    tagline: "Turn web pages into text and data",
    description: "Let an AI read any page, search the web, crawl a site and extract facts from it.",
    category: "search",
    useCases: ["Read a page or a PDF", "Crawl a product's docs", "Collect prices into a table"],
    public: true,
    docsUrl: "https://docs.firecrawl.dev",
    notes: [
      "Every tool but `firecrawl_get_crawl` spends credits. Crawling and extracting can spend many, so they ask for approval.",
      "A crawl reads 25 pages unless it is told otherwise, and 1,000 at most.",
      "A page may come from Firecrawl's cache, an hour old at most. `maxAgeSeconds` changes that.",
      "Firecrawl has no paging for search and map: raise `limit` to get more.",
      "For a Firecrawl of your own, set `PATCHBAY_FIRECRAWL_BASE_URL`, ending in `/v2`.",
    ],
  },

  auth: { type: "api_key" },
  instructionText: "Enter a key from your Firecrawl dashboard.",
  dashboardUrl: DASHBOARD_URL,
  assetTypes: [account],
  browse: accountBrowse("firecrawl"),

  api: { baseUrl: "https://api.firecrawl.dev/v2", readError },
  tools: (tool) => [...pageTools(tool), ...jobTools(tool)],

  checks: {
    against: "Firecrawl's OpenAPI description of version 2",
    inputs: { firecrawl_extract_data: { urls: ["https://example.com"], prompt: "The prices" } },
  },
});
