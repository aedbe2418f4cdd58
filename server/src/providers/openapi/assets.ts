import {
  type Asset,
  type AssetTypeDefinition,
  type BrowseParams,
  type BrowseResult,
  type ConfigFieldDefinition,
  defineAssetType,
  formatCount,
  type Health,
} from "patchbay";
import { chooseOperations } from "./choose";
import { apiAddress } from "./client";
import { loadApi } from "./load-api";

const PAGE_SIZE = 100;

const FIELDS: ConfigFieldDefinition[] = [
  {
    id: "name",
    label: "Name",
    description: "Keep it short: it is a part of every tool's name",
    type: { kind: "text", placeholder: "Tides" },
    required: true,
  },
  {
    id: "spec_url",
    label: "Description URL",
    description: "OpenAPI 3.0, 3.1 or Swagger 2, as JSON or YAML",
    type: { kind: "url", placeholder: "https://api.tides.example/openapi.json" },
  },
  {
    id: "spec_file",
    label: "Description File",
    description: "In place of the URL",
    type: { kind: "file" },
  },
  {
    id: "base_url",
    label: "Base URL",
    description: "The address before each operation's path. A credential needs it",
    type: { kind: "url", placeholder: "https://api.tides.example/v1" },
  },
  {
    id: "api_key",
    label: "Credential",
    description: "A key, a token, or user:password. Leave it empty if the service needs none",
    type: { kind: "secret" },
  },
  {
    id: "send_as",
    label: "Send It",
    default: "described",
    type: {
      kind: "select",
      options: [
        { value: "described", label: "As the description says" },
        { value: "bearer", label: "As a bearer token" },
        { value: "basic", label: "As a user name and password" },
        { value: "header", label: "In a header" },
        { value: "query", label: "In the query" },
      ],
    },
  },
  {
    id: "key_name",
    label: "Header or Parameter Name",
    description: "Only when you chose a header or the query",
    type: { kind: "text", placeholder: "X-Api-Key" },
  },
  {
    id: "tags",
    label: "Tags",
    description: "Offer the operations with these tags, parted by commas or lines",
    type: { kind: "multiline" },
  },
  {
    id: "operations",
    label: "Operations",
    description: "Offer these too, by name. With no tags and no names, all are offered",
    type: { kind: "multiline" },
  },
];

export const accountType: AssetTypeDefinition = defineAssetType({
  id: "account",
  name: "API",
  namePlural: "APIs",
  icon: "curlybraces",
  scope: "org",
  crud: {
    create: { method: "form", buttonLabel: "Add API", fields: FIELDS },
    edit: true,
    delete: { confirm: "Remove this API and its tools?" },
  },
  widget: { check: ({ account }) => checkImport(account) },
});

export const operationType: AssetTypeDefinition = defineAssetType({
  id: "operation",
  name: "Operation",
  namePlural: "Operations",
  icon: "function",
  parent: "account",
  hasSearch: true,
  fields: [
    { key: "request", label: "Request", type: "string" },
    { key: "tags", label: "Tags", type: "string" },
    { key: "tool", label: "Tool", type: "string" },
  ],
});

/** No operation is known to be harmless to call, so this says nothing of the credential. */
async function checkImport(account: Asset): Promise<Health> {
  const api = await loadApi(account);
  const { host } = new URL(apiAddress(account, api));
  const { operations, leftOut } = chooseOperations(api, account.fields);

  if (operations.length === 0) {
    return {
      status: "red",
      reason: leftOut[0]
        ? `No operation is imported. ${leftOut[0].name}: ${leftOut[0].reason}`
        : "The description has no operations under paths.",
    };
  }

  const missing = leftOut.length > 0 ? `, ${formatCount(leftOut.length)} left out` : "";

  return {
    status: missing ? "yellow" : "green",
    reason: `Operations at ${host}: ${formatCount(operations.length)} imported${missing}`,
  };
}

/** Lists all of the description's operations, chosen or not, to help a person choose. */
export async function browseOperations(
  account: Asset,
  { search = "", cursor }: BrowseParams,
): Promise<BrowseResult> {
  const { operations } = await loadApi(account);

  const found = operations
    .map(({ name, tags, plan, declaration }) => ({
      id: name,
      name,
      description: declaration.title,
      metadata: {
        request: `${plan.method} ${plan.path}`,
        tags: tags.join(", "),
        tool: declaration.name,
      },
    }))
    .filter(({ name, description = "", metadata }) =>
      [name, description, metadata.request, metadata.tags].some((text) =>
        text.toLowerCase().includes(search.toLowerCase()),
      ),
    );

  const start = Number(cursor ?? 0);
  const end = start + PAGE_SIZE;

  return { items: found.slice(start, end), nextCursor: end < found.length ? `${end}` : undefined };
}
