import { apiKeyProvider, z } from "patchbay";

export default apiKeyProvider({
  id: "tides",
  name: "Tides",
  baseUrl: "https://api.tides.example",
  tools: (tool) => [
    tool({
      name: "tides_get_forecast",
      description: "High and low water at a harbour for the next days.",
      readOnly: true,
      input: z.object({ harbour: z.string(), days: z.int().max(7).default(1) }),
      run: ({ harbour, days }, { http }) =>
        http.get("/harbours/{harbour}/tides", { params: { harbour }, query: { days } }),
    }),
  ],
});
