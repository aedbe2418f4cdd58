import { defineOAuthAccount, defineUnifiedProvider } from "patchbay";

export default defineUnifiedProvider({
  id: "orbit",
  name: "Orbit",
  icon: "globe",
  color: "4338CA",
  auth: { type: "oauth", scopes: ["profile"] },
  oauth: {
    authorizeUrl: "https://orbit.example/oauth/authorize",
    tokenUrl: "https://orbit.example/oauth/token",
    revokeUrl: "https://orbit.example/oauth/revoke",
    userinfoUrl: "https://api.orbit.example/me",
    setupUrl: "https://orbit.example/developers",
  },
  assetTypes: [defineOAuthAccount({ provider: "Orbit" })],
  api: { baseUrl: "https://api.orbit.example" },
  tools: (tool) => [
    tool({
      name: "orbit_get_profile",
      description: "The profile of the connected person.",
      readOnly: true,
      run: (_input, { http }) => http.get("/me"),
    }),
  ],
});
