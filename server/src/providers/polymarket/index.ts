import { defineUnifiedProvider } from "patchbay";
import { assetTypes, browse } from "./assets";
import { marketTools } from "./market-tools";
import { priceTools } from "./price-tools";

export default defineUnifiedProvider({
  id: "polymarket",
  name: "Polymarket",
  icon: "chart.line.uptrend.xyaxis",
  color: "2E5CFF",
  logo: { type: "url", url: "https://github.com/Polymarket.png" },
  website: {
    tagline: "Read the odds on prediction markets",
    description: "Find events, and follow their markets' prices, order books and history.",
    category: "finance",
    useCases: [
      "Ask how likely traders think something is",
      "See how the odds have moved",
      "Watch a market until it resolves",
    ],
    public: true,
    docsUrl: "https://docs.polymarket.com",
    notes: [
      "It needs no account, so its tools are in every scene. To turn it off, start the server with PATCHBAY_DISABLE=polymarket.",
      "It only reads public data. It cannot trade, or see a wallet's positions.",
      "Polymarket delays requests that pass its rate limits, so heavy use shows as slow calls.",
    ],
  },
  instructionText: "No account is needed. Pin events and markets to follow them.",
  dashboardUrl: "https://polymarket.com",

  auth: { type: "none" },
  // Gamma describes events and markets. The CLOB is the exchange, and has the live prices.
  api: { baseUrl: "https://gamma-api.polymarket.com" },
  addresses: { clob: "https://clob.polymarket.com" },

  assetTypes,
  browse,
  tools: (tool) => [...marketTools(tool), ...priceTools(tool)],

  checks: {
    against: "A third party's OpenAPI descriptions of the Gamma and CLOB APIs, from February 2026.",
  },
});
