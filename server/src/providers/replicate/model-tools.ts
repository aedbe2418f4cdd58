import { assetRef, type Tools } from "patchbay";
import { z } from "zod";
import { schemaOf } from "./model-schema";
import { getModel, getVersion, searchModels, summarizeModel } from "./models";

export const modelChoice = z.object({
  model: assetRef("replicate_model", "black-forest-labs/flux-schnell").describe("owner/name"),
  version: z
    .string()
    .regex(/^[0-9a-f]{64}$/)
    .optional()
    .describe("A version's 64-character id. The default is the latest"),
});

export const modelTools: Tools = (tool) => [
  tool({
    name: "replicate_search_models",
    title: "Search for models",
    description:
      "Find public models by task or by name. Prefer official ones and those with many runs.",
    readOnly: true,
    input: z.object({
      query: z.string().trim().min(1).describe("Such as: remove the background of a photo"),
      limit: z.int().min(1).max(50).default(10),
    }),
    run: async ({ query, limit }, { http }) => ({ models: await searchModels(http, query, limit) }),
  }),

  tool({
    name: "replicate_get_model",
    title: "Get a model",
    description:
      "What a model takes and gives, as JSON Schemas, with an example. Read this before replicate_run_model.",
    readOnly: true,
    input: modelChoice,
    async run({ model: id, version: versionId }, { http }) {
      const model = await getModel(http, id);
      const version = versionId ? await getVersion(http, id, versionId) : model.latest_version;

      return {
        ...summarizeModel(model),
        id,
        licenseUrl: model.license_url,
        version: version?.id,
        inputSchema: version ? schemaOf(version, "Input") : undefined,
        outputSchema: version ? schemaOf(version, "Output") : undefined,
        exampleInput: model.default_example?.input,
      };
    },
  }),
];
