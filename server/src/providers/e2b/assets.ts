import {
  type AssetTypeDefinition,
  accountHealthy,
  type Browse,
  browseAccounts,
  defineApiKeyAccount,
  defineAssetType,
} from "patchbay";
import { findSandbox, listSandboxes } from "./control";
import { DEFAULT_TEMPLATE } from "./lease";

export const DASHBOARD_URL = "https://e2b.dev/dashboard";

const account = defineAssetType({
  ...defineApiKeyAccount({
    provider: "E2B",
    keyDescription: "In the E2B dashboard, under API Keys",
    keyPlaceholder: "e2b_…",
    dashboardUrl: DASHBOARD_URL,
    deleteConfirm: "Remove this E2B account? The sandboxes that chats are using will end.",
    widget: {
      check: ({ http }) =>
        listSandboxes(http, { state: "running", limit: 1 }).then(() => accountHealthy()),
    },
  }),
  configFields: [
    {
      id: "template",
      label: "Template",
      description: "The id or name of the template that sandboxes start from",
      type: { kind: "text" },
      default: DEFAULT_TEMPLATE,
    },
    { id: "internet", label: "Internet Access", type: { kind: "toggle" }, default: true },
  ],
});

const sandbox = defineAssetType({
  id: "sandbox",
  name: "Sandbox",
  namePlural: "Sandboxes",
  description: "A virtual machine that is running at E2B",
  icon: "shippingbox",
  parent: "account",
  display: {
    list: { title: "{{name}}", subtitle: "{{template}}" },
    card: { subtitle: "{{template}}", body: "{{cpus}} CPUs, {{memoryMb}} MB" },
  },
  fields: [
    { key: "template", label: "Template", type: "string" },
    { key: "startedAt", label: "Started", type: "date" },
    { key: "expiresAt", label: "Expires", type: "date" },
  ],

  enrich: {
    fetch: async ({ external_id: id }, _client, _token, { http }) =>
      (await findSandbox(http, id)) ?? { state: "ended" },
  },
  health: {
    rules: [
      { when: ({ state }) => state === "running", status: "green", reason: "Running" },
      { when: ({ state }) => state === "paused", status: "yellow", reason: "Paused" },
      { when: ({ state }) => state === "ended", status: "red", reason: "It has ended" },
    ],
    default: { status: "unknown", reason: "Neither running nor paused" },
  },
  preview: { extract: ({ state, expiresAt }) => ({ state, expiresAt }) },

  actions: [{ id: "dashboard", label: "Open Dashboard", url: DASHBOARD_URL }],
  crud: { delete: { confirm: "Kill this sandbox? Its files are lost.", tool: "e2b_kill_sandbox" } },
});

export const assetTypes: AssetTypeDefinition[] = [account, sandbox];

export const browse: Browse = async ({ type, sceneId, cursor }, { account, http }) => {
  if (type === "account" || !account) return browseAccounts(sceneId, "e2b");

  const page = await listSandboxes(http, { state: "running", limit: 100, cursor });

  return {
    items: page.sandboxes.map(({ id, template, startedAt, expiresAt, cpus, memoryMb }) => ({
      id,
      name: id,
      description: template,
      metadata: { template, startedAt, expiresAt, cpus, memoryMb },
    })),
    nextCursor: page.nextCursor,
    message: page.sandboxes.length === 0 ? "No sandbox is running." : undefined,
  };
};
