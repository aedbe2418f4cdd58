import { apiKeyProvider, assetRef, defineAssetType, z } from "patchbay";

const Hives = z.object({
  hives: z.array(z.object({ id: z.string(), label: z.string(), frames: z.number() })),
  next: z.string().optional(),
});

const hive = defineAssetType({
  id: "hive",
  name: "Hive",
  namePlural: "Hives",
  icon: "hexagon",
  parent: "account",
  hasSearch: true,
  enrich: {
    fetch: ({ external_id: id }, _client, _token, { http }) => http.get("/hives/{id}", { params: { id } }),
  },
  health: {
    rules: [{ when: ({ hasQueen }) => !hasQueen, status: "red", reason: "No queen" }],
    default: { status: "green", reason: "Thriving" },
  },
  preview: { extract: ({ frames }) => ({ frames }) },
});

export default apiKeyProvider({
  id: "apiary",
  name: "Apiary",
  baseUrl: "https://api.apiary.example",
  assetTypes: [hive],

  async browse({ search, cursor }, { http }) {
    const { hives, next } = await http.get("/hives", { query: { search, cursor }, schema: Hives });

    return {
      items: hives.map(({ id, label, frames }) => ({ id, name: label, metadata: { frames } })),
      nextCursor: next,
    };
  },

  tools: (tool) => [
    tool({
      name: "apiary_get_weight",
      description: "What a hive weighs now, in kilograms.",
      readOnly: true,
      input: z.object({ hive: assetRef("apiary_hive", "h12") }),
      run: (params, { http }) => http.get("/hives/{hive}/weight", { params }),
    }),
  ],
});
