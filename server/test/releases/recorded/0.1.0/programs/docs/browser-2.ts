import { defineUnifiedProvider, fault, loadDefinitions, type ProviderSetup, z } from "patchbay";

const Pier = z.strictObject({
  name: z.string(),
  code: z.string().regex(/^[A-Z]{3}$/, fault("it is not a pier's code", "Use three capitals.")),
});

export default async (setup: ProviderSetup) => {
  const piers = await loadDefinitions(setup, {
    variable: "PATCHBAY_PIERS_DIR",
    noun: "pier",
    extensions: [".yml", ".json"],
    schema: Pier,
  });

  return defineUnifiedProvider({
    id: "piers",
    name: "Piers",
    icon: "ferry",
    color: "1B6CA8",
    auth: { type: "none" },
    assetTypes: [],
    tools: (tool) => [
      tool({
        name: "piers_get_pier",
        description: "One pier.",
        readOnly: true,
        input: z.object({ pier: z.string() }),
        run: ({ pier }) => piers.require(pier, "pier"),
      }),
    ],
  });
};
