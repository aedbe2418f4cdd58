/** Finding models, and showing them to an AI. */
import { type Http, PatchbayError, quote } from "patchbay";
import { Model, SearchReply, Version } from "./replies";

export interface ModelSummary {
  id: string;
  description?: string;
  isOfficial?: boolean;
  runs?: number;
  tags?: string[];
}

export function splitModelId(id: string): { owner: string; name: string } {
  const [, owner, name] = /^([\w.-]+)\/([\w.-]+)$/.exec(id) ?? [];
  if (owner && name) return { owner, name };

  throw new PatchbayError("invalid_input", `${quote(id)} is not a model's owner/name.`, {
    field: "model",
    suggestion: "replicate_search_models finds models. A version goes in its own argument.",
  });
}

export function getModel(http: Http, id: string): Promise<Model> {
  return http.get("/models/{owner}/{name}", { params: splitModelId(id), schema: Model });
}

export function getVersion(http: Http, id: string, version: string): Promise<Version> {
  return http.get("/models/{owner}/{name}/versions/{version}", {
    params: { ...splitModelId(id), version },
    schema: Version,
  });
}

export async function searchModels(
  http: Http,
  query: string,
  limit: number,
): Promise<ModelSummary[]> {
  const { models } = await http.get("/search", { query: { query, limit }, schema: SearchReply });

  return models
    .filter(({ model }) => model.owner && model.name)
    .map(({ model, metadata }) => ({ ...summarizeModel(model), tags: metadata.tags }));
}

export function summarizeModel(model: Model): ModelSummary {
  return {
    id: `${model.owner}/${model.name}`,
    description: model.description,
    isOfficial: model.is_official,
    runs: model.run_count,
  };
}
