import { describeProviderE2E } from "patchbay/test";

const [YES, NO] = ["7".repeat(77), "8".repeat(77)];

const market = (more = {}) => ({
  id: "51",
  slug: "snow-in-oslo",
  question: "Snow in Oslo?",
  active: true,
  closed: false,
  outcomes: '["Yes", "No"]',
  outcomePrices: '["0.625", "0.375"]',
  clobTokenIds: JSON.stringify([YES, NO]),
  volume: "1200.4",
  volumeNum: 1200.4,
  ...more,
});

const event = (more = {}) => ({
  id: "7",
  slug: "white-christmas",
  title: "White Christmas",
  volume: 5000.7,
  markets: [market()],
  ...more,
});

describeProviderE2E({
  providerId: "polymarket",
  providerName: "Polymarket",
  icon: "chart.line.uptrend.xyaxis",
  service: () => ({ events: [event()] }),
  chatTests: [
    {
      name: "a chat finds the odds",
      prompt: "Use polymarket_search_events to find the odds of snow",
      expectToolMatch: "polymarket_search_events",
      expectResultMatch: "Snow in Oslo",
    },
  ],
});
