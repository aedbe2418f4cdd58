import { describeProviderE2E } from "patchbay/test";

const SITE = "https://tides.example";
const page = (markdown) => ({ markdown, metadata: { sourceURL: SITE, statusCode: 200 } });
describeProviderE2E({
  providerId: "firecrawl",
  providerName: "Firecrawl",
  icon: "flame",
  service: () => ({ data: page("High water is at 06:12") }),
  chatTests: [
    {
      name: "reads a page",
      prompt: `Use firecrawl_scrape_page to read ${SITE}`,
      expectToolMatch: "firecrawl_scrape",
      expectResultMatch: "06:12",
    },
  ],
});
