/** Pinned assets as resources, and browsing as a template whose arguments complete. */

import {
  type CompleteRequestParams,
  type CompleteResult,
  type ListResourcesResult,
  type ReadResourceResult,
  ResourceNotFoundError,
  type ResourceTemplateType,
} from "@modelcontextprotocol/server";
import type { MCPContent } from "../job-provider";
import { PatchbayError } from "../lib/errors";
import { storable } from "../lib/text/text";
import { ACCOUNT_TYPE } from "../providers/definition";
import { getAsset } from "../tools/policy/asset-access";
import type { McpContext, McpRequest } from "./context";
import { browsePage } from "./own-tools";
import { browsableProviders, browsableTypes } from "./tools";

type Contents = ReadResourceResult["contents"][number];

const BROWSE_TEMPLATE = "patchbay://browse/{provider}/{type}{?parentId,search,cursor}";
const PAGE_ASSETS = 200;

/** The protocol's own limit. */
const MAX_COMPLETIONS = 100;

export const RESOURCE_TEMPLATES: ResourceTemplateType[] = [
  {
    name: "browse",
    title: "Browse a service",
    description: "One page of the things of one type in a connected service.",
    uriTemplate: BROWSE_TEMPLATE,
    mimeType: "application/json",
  },
];

export async function listResources(
  app: Pick<McpContext, "assets">,
  { agent, scene }: McpRequest,
  cursor?: string,
): Promise<ListResourcesResult> {
  const { items, nextCursor } = await app.assets.listAssets(agent, scene.id, {
    cursor: cursor && storable(cursor),
    limit: PAGE_ASSETS,
  });

  return {
    resources: items
      .filter(({ type }) => !type.endsWith(`/${ACCOUNT_TYPE}`))
      .map(({ id, name, type, display }) => ({
        uri: `patchbay://assets/${id}`,
        name,
        title: display.title,
        description: [type, display.subtitle].filter(Boolean).join(": "),
      })),
    nextCursor,
  };
}

export async function readResource(
  app: McpContext,
  mcp: McpRequest,
  uri: string,
): Promise<ReadResourceResult> {
  try {
    const contents = await read(app, mcp, uri);
    if (contents) return { contents };
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError && thrown.code === "not_found")) throw thrown;
  }

  throw new ResourceNotFoundError(uri);
}

async function read(
  app: McpContext,
  mcp: McpRequest,
  uri: string,
): Promise<Contents[] | undefined> {
  const asJson = (value: object): Contents[] => [
    { uri, mimeType: "application/json", text: JSON.stringify(value) },
  ];
  const assetId = /^patchbay:\/\/assets\/(\w+)$/.exec(uri)?.[1] ?? assetWithId(mcp, uri);

  if (assetId) {
    const result = await app.calls.readContent(mcp.agent, assetId);

    return (
      result?.content.map((part) => toContents(uri, part)) ??
      asJson(await getAsset(app, mcp.agent, assetId, false))
    );
  }

  const [, provider, type, query] = /^patchbay:\/\/browse\/(\w+)\/(\w+)(\?.*)?$/.exec(uri) ?? [];
  if (!provider) return undefined;

  const params = new URLSearchParams(query);
  const param = (name: string): string | undefined => storable(params.get(name) ?? "") || undefined;

  return asJson(
    await browsePage(app, mcp, provider, {
      type,
      parentId: param("parentId"),
      search: param("search"),
      cursor: param("cursor"),
    }),
  );
}

/** Some services' ids are URIs themselves, and their tools' results name things by those. */
function assetWithId({ toolset }: McpRequest, uri: string): string | undefined {
  const matches = [...toolset.assets.values()]
    .flat()
    .filter(({ external_id }) => external_id === uri);

  return matches.length === 1 && URL.canParse(uri) ? matches[0].id : undefined;
}

function toContents(uri: string, part: MCPContent): Contents {
  if (part.type === "resource") return { ...part.resource, uri };

  return part.type === "text"
    ? { uri, mimeType: "text/plain", text: part.text }
    : { uri, mimeType: part.mimeType, blob: part.data };
}

export async function complete(
  app: McpContext,
  mcp: McpRequest,
  params: CompleteRequestParams,
): Promise<CompleteResult> {
  const { ref, argument, context } = params;
  const isBrowse = ref.type === "ref/resource" && ref.uri === BROWSE_TEMPLATE;
  const choices = isBrowse
    ? await choicesFor(app, mcp, argument.name, context?.arguments ?? {})
    : [];

  const typed = argument.value.toLowerCase();
  const values = choices
    .filter(({ value, label = "" }) => `${value}\n${label}`.toLowerCase().includes(typed))
    .map(({ value }) => value);

  return {
    completion: {
      values: [...new Set(values)].slice(0, MAX_COMPLETIONS),
      hasMore: values.length > MAX_COMPLETIONS,
    },
  };
}

async function choicesFor(
  app: McpContext,
  mcp: McpRequest,
  argument: string,
  given: Record<string, string>,
): Promise<{ value: string; label?: string }[]> {
  const providers = browsableProviders(mcp);
  if (argument === "provider") return providers.map(({ id, name }) => ({ value: id, label: name }));

  const provider = providers.find(({ id }) => id === given.provider);
  if (!provider) return [];
  if (argument === "type") return browsableTypes(provider).map((value) => ({ value }));

  const type = provider.assetTypes.find(({ id }) => id === given.type);

  if (argument === "parentId" && type?.parent && type.parent !== ACCOUNT_TYPE) {
    const { items } = await browsePage(app, mcp, provider.id, { type: type.parent });

    return items.map(({ id, name }) => ({ value: id, label: name }));
  }

  if (argument !== "search" || !type) return [];

  const { items } = await browsePage(app, mcp, provider.id, {
    type: type.id,
    parentId: storable(given.parentId ?? "") || undefined,
  });

  return items.map(({ name }) => ({ value: name }));
}
