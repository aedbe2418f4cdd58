import { type AssetTypeDefinition, defineAssetType, shorten } from "patchbay";
import type { Run } from "./replies";
import { getRun } from "./runs";

const CONSOLE = "https://console.apify.com";

const actor = defineAssetType({
  id: "actor",
  name: "Actor",
  namePlural: "Actors",
  description: "Those that you have made or used. A search looks in Apify Store",
  icon: "gearshape.2",
  parent: "account",
  hasSearch: true,
  display: { list: { title: "{{name}}", subtitle: "{{fullName}}" } },
  fields: [{ key: "fullName", label: "Full name", type: "string" }],
  contentTool: "apify_get_actor",
  actions: [{ id: "open", label: "Open", url: `${CONSOLE}/actors/{{external_id}}` }],
});

const is =
  (...statuses: string[]) =>
  ({ status }: Run): boolean =>
    statuses.includes(status);

const run = defineAssetType({
  id: "run",
  name: "Run",
  namePlural: "Runs",
  icon: "play.circle",
  parent: "actor",
  display: { list: { title: "{{name}}", subtitle: "{{status}}" }, card: { body: "{{message}}" } },
  fields: [
    { key: "startedAt", label: "Started", type: "date" },
    { key: "finishedAt", label: "Finished", type: "date" },
    { key: "costUsd", label: "Cost (USD)", type: "number" },
  ],
  contentTool: "apify_get_dataset_items",

  enrich: { fetch: ({ external_id }, _client, _token, { http }) => getRun(http, external_id) },
  health: {
    rules: [
      { when: is("SUCCEEDED"), status: "green", reason: "Succeeded" },
      { when: is("READY"), status: "yellow", reason: "Waiting to start" },
      { when: is("RUNNING"), status: "yellow", reason: "Running" },
      { when: is("ABORTING", "ABORTED"), status: "yellow", reason: "Aborted" },
      { when: is("TIMING-OUT", "TIMED-OUT"), status: "red", reason: "Ran out of time" },
      { when: is("FAILED"), status: "red", reason: "Failed" },
    ],
    default: { status: "unknown", reason: "Its status is not a known one" },
  },
  preview: {
    extract: ({ status, statusMessage, finishedAt, usageTotalUsd }: Run) => ({
      status,
      message: statusMessage && shorten(statusMessage, 500),
      finishedAt,
      costUsd: usageTotalUsd,
    }),
  },

  actions: [
    { id: "open", label: "Open", url: `${CONSOLE}/view/runs/{{external_id}}` },
    { id: "abort", label: "Abort", tool: "apify_abort_run", confirm: "Abort this run?" },
  ],
});

const dataset = defineAssetType({
  id: "dataset",
  name: "Dataset",
  namePlural: "Datasets",
  description: "Those that have a name. A run's own results are read through the run",
  icon: "tablecells",
  parent: "account",
  display: { list: { title: "{{name}}" } },
  fields: [
    { key: "itemCount", label: "Items", type: "number" },
    { key: "modifiedAt", label: "Modified", type: "date" },
  ],
  contentTool: "apify_get_dataset_items",
  actions: [{ id: "open", label: "Open", url: `${CONSOLE}/storage/datasets/{{external_id}}` }],
});

export const assetTypes: AssetTypeDefinition[] = [actor, run, dataset];
