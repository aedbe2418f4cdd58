import { describeProviderE2E } from "patchbay/test";

const ID = "ChIJquayCafe0123456789abcde";
const named = { id: ID, displayName: { text: "Quay Café" }, formattedAddress: "1 Quay St, Hull" };
describeProviderE2E({
  providerId: "googlemaps",
  providerName: "Google Maps",
  icon: "map",
  service: () => ({ places: [named] }),
  chatTests: [
    {
      name: "a chat finds a place",
      prompt: "Use googlemaps_search_places to find a café in Hull",
      expectToolMatch: "googlemaps_search_places",
      expectResultMatch: "Quay Café",
    },
  ],
});
