import { accountHealthy, apiKeyProvider, assetRef, defineAssetType, z } from "patchbay";
import { startService } from "../service";
import { askOnScreen } from "./easel";

/** A service with three levels, and a provider for it that uses every member of an asset type. */
export function startGarden() {
  const plants = [
    { id: "p1", label: "Basil", bed: "b1", moisture: 60, grower: { name: "Ann" } },
    { id: "p2", label: "Mint", bed: "b2", moisture: 25, grower: { name: "Bob" } },
    { id: "p3", label: "Sage", bed: "b1", moisture: 70, grower: { name: "Ann" } },
  ];

  const service = startService(({ method, path, query, text, headers }) => {
    if (!headers.authorization.includes("garden-key"))
      return Response.json({ message: "Unknown key" }, { status: 401 });
    if (path === "/sites") return [{ id: "s1", name: "Roof" }];
    if (path === "/beds")
      return [
        { id: "b1", name: "South bed" },
        { id: "b2", name: "North bed" },
      ];
    if (path === "/plants")
      return plants.filter(
        ({ bed, label }) => bed === (query.bed ?? bed) && label.includes(query.q ?? ""),
      );

    const plant = plants.find(({ id }) => path === `/plants/${id}`);
    if (!plant) return Response.json({ message: "No such plant" }, { status: 404 });

    if (method === "PATCH") Object.assign(plant, JSON.parse(text));
    if (method === "DELETE") plants.splice(plants.indexOf(plant), 1);

    return plant;
  });

  const plant = defineAssetType({
    id: "plant",
    name: "Plant",
    namePlural: "Plants",
    icon: "leaf",
    parent: "bed",
    hasSearch: true,
    groupByParent: true,
    fields: [
      { key: "grower.name", label: "Grower", type: "string" },
      { key: "moisture", label: "Moisture", type: "number" },
    ],
    configFields: [
      {
        id: "dryBelow",
        label: "Dry below",
        type: { kind: "number", min: 0, max: 100 },
        default: 30,
      },
      { id: "notes", label: "Notes", type: { kind: "multiline" } },
    ],
    browse: {
      mapResult: ({ id, label, bed, grower }) => ({
        id,
        name: label,
        parentId: bed,
        parentName: `Bed ${bed}`,
        metadata: { grower },
      }),
    },
    enrich: {
      fetch: async (asset, _client, _token, { http }) => ({
        ...(await http.get("/plants/{id}", { params: { id: asset.external_id } })),
        dryBelow: asset.fields.dryBelow,
      }),
    },
    health: {
      rules: [
        { when: ({ moisture }) => moisture === 0, status: "red", reason: "Dried out" },
        {
          when: ({ moisture, dryBelow }) => moisture < dryBelow,
          status: "yellow",
          reason: "Thirsty",
        },
      ],
      default: { status: "green", reason: "Growing" },
    },
    preview: { extract: ({ moisture }) => ({ moisture }) },
    display: {
      list: { title: "{{name}}", subtitle: "Grown by {{grower.name}}" },
      card: { body: "The soil is {{moisture}}% wet." },
    },
    actions: [
      {
        id: "drain",
        label: "Drain",
        icon: "drop",
        confirm: "Let all the water out?",
        tool: "garden_set_moisture",
        input: { percent: 0 },
      },
      { id: "page", label: "Open", url: "https://garden.example/plants/{{external_id}}" },
    ],
    crud: { delete: { confirm: "Pull this plant up?", tool: "garden_pull_plant" } },
  });

  const reminder = defineAssetType({
    id: "reminder",
    name: "Reminder",
    namePlural: "Reminders",
    icon: "bell",
    crud: {
      create: {
        method: "form",
        fields: [
          { id: "name", label: "Name", type: { kind: "text" }, required: true },
          {
            id: "plant",
            label: "Plant",
            type: { kind: "asset", assetType: "garden_plant" },
            required: true,
          },
        ],
      },
      edit: { fields: [{ id: "loud", label: "Loud", type: { kind: "toggle" } }] },
      delete: {},
    },
  });

  const level = (id, name, parent) =>
    defineAssetType({ id, name, namePlural: `${name}s`, icon: "square", parent });
  const onePlant = z.object({ plant: assetRef("garden_plant") });

  const provider = apiKeyProvider({
    id: "garden",
    name: "Garden",
    icon: "leaf",
    color: "15803D",
    baseUrl: service.url,
    account: {
      dashboardUrl: "https://garden.example",
      widget: { check: ({ http }) => http.get("/sites").then(() => accountHealthy()) },
    },
    assetTypes: [level("site", "Site", "account"), level("bed", "Bed", "site"), plant, reminder],

    browse: async ({ type, parentId, search }, { http }) => ({
      items:
        type === "reminder"
          ? []
          : await http.get(`/${type}s`, {
              query: type === "plant" ? { bed: parentId, q: search } : {},
            }),
    }),

    tools: (tool) => [
      tool({
        name: "garden_list_plants",
        description: "List every plant.",
        readOnly: true,
        run: (_, { http }) => http.get("/plants"),
      }),
      tool({
        name: "garden_set_moisture",
        description: "Water or drain a plant.",
        input: onePlant.extend({ percent: z.int().min(0).max(100) }),
        run({ plant, percent }, { http, progress }) {
          progress("Opening the valve.\n");

          return http.patch("/plants/{plant}", { params: { plant }, json: { moisture: percent } });
        },
      }),
      tool({
        name: "garden_order_seeds",
        description: "Order seeds.",
        input: z.object({ signIn: z.boolean().optional() }),
        run: ({ signIn }, { ask }) =>
          signIn ? askOnScreen() : ask.choice("Which packet?", ["Small", "Large"]),
      }),
      tool({
        name: "garden_pull_plant",
        description: "Pull a plant up for good.",
        requiresApproval: true,
        input: onePlant,
        run: (params, { http }) => http.delete("/plants/{plant}", { params }),
      }),
    ],
  });

  return Object.assign(service, { plants, provider });
}
