import { apiKeyProvider, assetRef, defineAssetType, z } from "patchbay";

const Pumps = z.array(z.looseObject({ serial: z.string() }));

const pump = defineAssetType({
  id: "pump",
  name: "Pump",
  namePlural: "Pumps",
  icon: "drop",
  parent: "account",

  browse: { mapResult: (raw) => ({ id: raw.serial, name: raw.label, metadata: { site: raw.site } }) },
  display: { list: { title: "{{name}}", subtitle: "At {{site}}" }, card: { body: "{{bar}} bar" } },
  fields: [{ key: "site", label: "Site", type: "string" }],
  configFields: [{ id: "minBar", label: "Lowest pressure", type: { kind: "number" }, default: 2 }],

  enrich: {
    async fetch({ external_id: id, fields }, _client, _token, { http }) {
      const { bar } = await http.get("/pumps/{id}", { params: { id }, schema: z.object({ bar: z.number() }) });

      return { bar, isLow: bar < fields.minBar };
    },
  },
  health: {
    rules: [{ when: ({ isLow }) => isLow, status: "red", reason: "Low pressure" }],
    default: { status: "green", reason: "Pumping" },
  },
  preview: { extract: ({ bar }) => ({ bar }) },

  actions: [
    { id: "stop", label: "Stop", tool: "pumps_set_speed", input: { speed: 0 }, confirm: "Stop this pump?" },
    { id: "page", label: "Open", url: "https://pumps.example/{{external_id}}" },
  ],
});

export default apiKeyProvider({
  id: "pumps",
  name: "Pumps",
  baseUrl: "https://api.pumps.example",
  assetTypes: [pump],
  browse: async (_params, { http }) => ({ items: await http.get("/pumps", { schema: Pumps }) }),
  tools: (tool) => [
    tool({
      name: "pumps_set_speed",
      description: "Set a pump's speed, in percent.",
      input: z.object({ pump: assetRef("pumps_pump"), speed: z.int().min(0).max(100) }),
      run: ({ pump, speed }, { http }) => http.put("/pumps/{pump}", { params: { pump }, json: { speed } }),
    }),
  ],
});
