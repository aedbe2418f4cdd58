import { apiKeyProvider, PatchbayError, z } from "patchbay";

const Parcel = z.object({ code: z.string(), state: z.string() });

export default apiKeyProvider({
  id: "parcels",
  name: "Parcels",
  baseUrl: "https://api.parcels.example/v2",
  sendKeyAs: { header: "X-Api-Key" },
  dashboardUrl: "https://parcels.example/keys",
  tools: (tool) => [
    tool({
      name: "parcels_track",
      description: "Where a parcel is now.",
      readOnly: true,
      input: z.object({ code: z.string().describe("The code on the label") }),
      run: (params, { http }) => http.get("/parcels/{code}", { params, schema: Parcel }),
    }),

    tool({
      name: "parcels_book_pickup",
      description: "Book a courier. This costs money.",
      requiresApproval: true,
      input: z.object({ address: z.string(), day: z.iso.date() }),
      run(json, { http }) {
        if (new Date(json.day).getUTCDay() === 0) {
          throw new PatchbayError("invalid_input", "There are no pickups on Sundays.", {
            field: "day",
          });
        }

        return http.post("/pickups", { json });
      },
    }),
  ],
});
