import { describeProviderE2E } from "patchbay/test";

const API = "https://api.replicate.com/v1";
const LATEST = "a1".repeat(32);
const schemas = {
  Input: {
    type: "object",
    title: "Input",
    required: ["title"],
    properties: {
      title: { type: "string", title: "Title", "x-order": 0 },
      size: {
        allOf: [{ $ref: "#/components/schemas/size" }],
        default: "s",
        description: "How big",
      },
    },
  },
  size: { type: "string", title: "size", enum: ["s", "l"], description: "An enumeration." },
  Output: { type: "array", title: "Output", items: { type: "string", format: "uri" } },
};

const painter = {
  owner: "ada",
  name: "painter",
  description: "Paints",
  run_count: 7,
  is_official: false,
  cover_image_url: null,
  default_example: { input: { title: "A pier" }, logs: "…" },
  latest_version: { id: LATEST, openapi_schema: { components: { schemas } } },
};

describeProviderE2E({
  providerId: "replicate",
  providerName: "Replicate",
  icon: "wand.and.stars",
  service: ({ url }) =>
    url.startsWith(`${API}/search?`) ? { models: [{ model: painter, metadata: {} }] } : undefined,
  chatTests: [
    {
      name: "finds a model",
      prompt: "Use replicate_search_models to find a model that paints",
      expectToolMatch: "replicate_search",
      expectResultMatch: "ada/painter",
    },
  ],
});
