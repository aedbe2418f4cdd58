/** Pinned assets as resources, and browsing as a template whose arguments complete. */
import {
  type CompleteRequestParams,
  type CompleteResult,
  type ListResourcesResult,
  type ReadResourceResult,
  ResourceNotFoundError,
  type ResourceTemplateType,
} from "@modelcontextprotocol/server";
import { listAssets } from "../assets/read";
import { PatchbayError } from "../lib/errors";
import { storable } from "../lib/text";
import { ACCOUNT_TYPE } from "../providers/definition";
import { getAsset } from "../tools/browse";
import type { ToolsContext } from "../tools/context";
import { browsePage } from "./own-tools";
import { browsableProviders, browsableTypes } from "./tools";
import type { Visit } from "./visit";

const BROWSE_TEMPLATE = "patchbay://browse/{provider}/{type}{?parentId,search,cursor}";
const PAGE_ASSETS = 200;

/** The protocol's own limit. */
const MOST_COMPLETIONS = 100;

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
  app: ToolsContext,
  { agent, scene }: Visit,
  cursor?: string,
): Promise<ListResourcesResult> {
  const { items, nextCursor } = await listAssets(app, agent, scene.id, {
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
  app: ToolsContext,
  visit: Visit,
  uri: string,
): Promise<ReadResourceResult> {
  try {
    const value = await read(app, visit, uri);
    if (value)
      return { contents: [{ uri, mimeType: "application/json", text: JSON.stringify(value) }] };
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError && thrown.code === "not_found")) throw thrown;
  }

  throw new ResourceNotFoundError(uri);
}

async function read(app: ToolsContext, visit: Visit, uri: string): Promise<object | undefined> {
  const assetId = /^patchbay:\/\/assets\/(\w+)$/.exec(uri)?.[1];
  if (assetId) return getAsset(app, visit.agent, assetId, false);

  const [, provider, type, query] = /^patchbay:\/\/browse\/(\w+)\/(\w+)(\?.*)?$/.exec(uri) ?? [];
  if (!provider) return undefined;

  const params = new URLSearchParams(query);
  const param = (name: string): string | undefined => storable(params.get(name) ?? "") || undefined;

  return browsePage(app, visit, provider, {
    type,
    parentId: param("parentId"),
    search: param("search"),
    cursor: param("cursor"),
  });
}

export async function complete(
  app: ToolsContext,
  visit: Visit,
  params: CompleteRequestParams,
): Promise<CompleteResult> {
  const { ref, argument, context } = params;
  const isBrowse = ref.type === "ref/resource" && ref.uri === BROWSE_TEMPLATE;
  const choices = isBrowse
    ? await choicesFor(app, visit, argument.name, context?.arguments ?? {})
    : [];

  const typed = argument.value.toLowerCase();
  const values = choices
    .filter(({ value, label = "" }) => `${value}\n${label}`.toLowerCase().includes(typed))
    .map(({ value }) => value);

  return {
    completion: {
      values: [...new Set(values)].slice(0, MOST_COMPLETIONS),
      hasMore: values.length > MOST_COMPLETIONS,
    },
  };
}

async function choicesFor(
  app: ToolsContext,
  visit: Visit,
  argument: string,
  given: Record<string, string>,
): Promise<{ value: string; label?: string }[]> {
  const providers = browsableProviders(visit);
  if (argument === "provider") return providers.map(({ id, name }) => ({ value: id, label: name }));

  const provider = providers.find(({ id }) => id === given.provider);
  if (!provider) return [];
  if (argument === "type") return browsableTypes(provider).map((value) => ({ value }));

  const type = provider.assetTypes.find(({ id }) => id === given.type);

  if (argument === "parentId" && type?.parent && type.parent !== ACCOUNT_TYPE) {
    const { items } = await browsePage(app, visit, provider.id, { type: type.parent });

    return items.map(({ id, name }) => ({ value: id, label: name }));
  }

  if (argument !== "search" || !type) return [];

  const { items } = await browsePage(app, visit, provider.id, {
    type: type.id,
    parentId: storable(given.parentId ?? "") || undefined,
  });

  return items.map(({ name }) => ({ value: name }));
}
