import { apiKeyProvider } from "patchbay";
import { browse, checkKey, place } from "./assets";
import { readError } from "./errors";
import { geocodeTools } from "./geocode-tools";
import { placeTools } from "./place-tools";
import { routeTools } from "./route-tools";

export default apiKeyProvider({
  id: "googlemaps",
  name: "Google Maps",
  icon: "map",
  color: "4285F4",
  logo: { type: "simpleIcons", slug: "googlemaps" },
  website: {
    tagline: "Find places, addresses and routes",
    description: "Search for places, look up their hours, geocode addresses and plan journeys.",
    category: "maps",
    useCases: [
      "Find somewhere nearby that is open now",
      "Get directions by car, bicycle, transit or on foot",
      "Compare travel times between several places",
    ],
    public: true,
    docsUrl: "https://developers.google.com/maps/documentation",
    notes: [
      "The key's project needs billing, and three APIs enabled: Places API (New), Routes API and Geocoding API. A key that is restricted to websites does not work from a server.",
      "Google bills each request by what it asks for, and the tools do not wait for approval, so set quotas in the project. Ratings in searches, reviews and live traffic cost more, and are fetched only when a call asks. A route matrix is billed for each pair.",
      "Browsing is a billed text search. Checking a pinned place is one billed Place Details request, for its status and address alone: when it is pinned, on request, and about once a week.",
      "The account's check is a search for ids alone, which Google lists as free. It tries the Places API, and not the other two.",
      "Google gives a nearby search 20 places at most, with no further pages. Text search has pages.",
      "Patchbay stores pinned places and the results of calls. Google's terms limit how its data may be kept and shown.",
    ],
  },
  dashboardUrl: "https://console.cloud.google.com/google/maps-apis/credentials",
  instructionText:
    "Enter an API key from a Google Cloud project that has Places API (New), Routes API and Geocoding API enabled.",

  baseUrl: "https://places.googleapis.com/v1",
  addresses: {
    routes: "https://routes.googleapis.com",
    geocoding: "https://maps.googleapis.com/maps/api/geocode",
  },
  // The other two also take a header, but the Geocoding API does not.
  sendKeyAs: { query: "key" },
  readError,

  account: { widget: { check: checkKey } },
  assetTypes: [place],
  browse,
  tools: (tool) => [...geocodeTools(tool), ...placeTools(tool), ...routeTools(tool)],

  keywords: { route: "directions drive walk commute", place: "restaurant shop business" },

  checks: {
    against: "Google's descriptions of Places (New), Routes v2 and, from 2023, classic Geocoding.",
  },
});
