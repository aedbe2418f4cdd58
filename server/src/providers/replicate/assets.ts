import {
  type AssetTypeDefinition,
  type BrowsableItem,
  type Browse,
  type BrowseParams,
  type BrowseResult,
  defineAssetType,
  type Http,
  shorten,
} from "patchbay";
import { type ModelSummary, searchModels, summarizeModel } from "./models";
import { getPage } from "./paging";
import { getPrediction } from "./predictions";
import { Model, Prediction } from "./replies";

const model = defineAssetType({
  id: "model",
  name: "Model",
  namePlural: "Models",
  icon: "cube",
  parent: "account",
  hasSearch: true,
  display: { list: { title: "{{name}}", subtitle: "{{description}}" } },
  fields: [
    { key: "runs", label: "Runs", type: "number" },
    { key: "isOfficial", label: "Official", type: "boolean" },
  ],
  contentTool: "replicate_get_model",
  // A value in a link is escaped, so the two halves of the id are given apart.
  actions: [{ id: "open", label: "Open", url: "https://replicate.com/{{owner}}/{{slug}}" }],
});

const is =
  (wanted: string) =>
  ({ status }: Prediction): boolean =>
    status === wanted;

const prediction = defineAssetType({
  id: "prediction",
  name: "Prediction",
  namePlural: "Predictions",
  icon: "sparkles",
  parent: "account",
  display: { list: { title: "{{name}}", subtitle: "{{status}}" }, card: { body: "{{error}}" } },
  fields: [
    { key: "model", label: "Model", type: "string" },
    { key: "createdAt", label: "Created", type: "date" },
    { key: "seconds", label: "Seconds", type: "number" },
  ],
  contentTool: "replicate_get_prediction",

  enrich: {
    fetch: ({ external_id }, _client, _token, { http }) => getPrediction(http, external_id),
  },
  health: {
    rules: [
      { when: is("failed"), status: "red", reason: "Failed" },
      { when: is("aborted"), status: "red", reason: "Ended before it could start" },
      { when: is("canceled"), status: "yellow", reason: "Cancelled" },
      { when: is("starting"), status: "yellow", reason: "Starting" },
      { when: is("processing"), status: "yellow", reason: "Running" },
      {
        when: ({ data_removed }: Prediction) => data_removed === true,
        status: "yellow",
        reason: "Succeeded, but its output has been removed",
      },
      { when: is("succeeded"), status: "green", reason: "Succeeded" },
    ],
    default: { status: "unknown", reason: "Its status is not a known one" },
  },
  preview: {
    extract: ({ status, error, metrics }: Prediction) => ({
      status,
      error: error && shorten(error, 500),
      seconds: metrics?.total_time,
    }),
  },

  actions: [
    { id: "open", label: "Open", url: "https://replicate.com/p/{{external_id}}" },
    {
      id: "cancel",
      label: "Cancel",
      tool: "replicate_cancel_prediction",
      confirm: "Cancel this prediction?",
    },
  ],
});

export const assetTypes: AssetTypeDefinition[] = [model, prediction];

export const browse: Browse = (params, { http }) =>
  params.type === "model" ? browseModels(http, params) : browsePredictions(http, params);

async function browseModels(http: Http, { search, cursor }: BrowseParams): Promise<BrowseResult> {
  if (search) return { items: (await searchModels(http, search, 50)).map(modelItem) };

  const { results, nextCursor } = await getPage(http, "/models", { item: Model, cursor });

  return { items: results.map(summarizeModel).map(modelItem), nextCursor };
}

function modelItem({ id, description, runs, isOfficial }: ModelSummary): BrowsableItem {
  const [owner, slug] = id.split("/");

  return { id, name: id, description, metadata: { owner, slug, runs, isOfficial } };
}

async function browsePredictions(http: Http, { cursor }: BrowseParams): Promise<BrowseResult> {
  const { results, nextCursor } = await getPage(http, "/predictions", { item: Prediction, cursor });

  const items = results.map(({ id, model, status, created_at }) => ({
    id,
    name: `${model ?? "Prediction"} (${id.slice(0, 8)})`,
    metadata: { model, status, createdAt: created_at },
  }));

  return { items, nextCursor };
}
