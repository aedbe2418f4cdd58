import { apiKeyProvider, connectMcp } from "patchbay";

const url = "https://mcp.tides.example/mcp";

export default apiKeyProvider({
  id: "tides",
  name: "Tides",
  baseUrl: url,
  separateAccounts: true,
  supportsMultipleConnections: false,
  initialize: async ({ credential }) =>
    credential ? connectMcp("tides", { url, headers: { "x-api-key": credential } }) : null,
});
