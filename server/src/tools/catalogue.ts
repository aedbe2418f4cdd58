import type { ConfigFieldDefinition } from "../lib/form-fields";
import { pick } from "../lib/objects";
import type { AssetTypeDefinition, CrudDefinition } from "../providers/base";
import { declaredTools, editFieldsOf, needsAccount, storedType } from "../providers/definition";
import {
  type ConnectMethod,
  connectMethodsOf,
  oauthProviderOf,
  scopesOf,
} from "../providers/oauth-definition";
import type { ProviderRegistry } from "../providers/registry";
import type { UnifiedProvider } from "../providers/unified";
import { type ToolView, toToolView } from "./toolset/tool-list";

export interface AssetTypeView
  extends Pick<
    AssetTypeDefinition,
    "id" | "name" | "namePlural" | "description" | "icon" | "color" | "parent"
  > {
  type: string;
  scope: "org" | "scene";
  alsoUnder: string[];
  hasSearch: boolean;
  groupByParent: boolean;
  fields: NonNullable<AssetTypeDefinition["fields"]>;
  dashboardUrl?: string;
  crud: Omit<CrudDefinition, "edit"> & { edit?: { fields: ConfigFieldDefinition[] } };
}

export interface ProviderView
  extends Pick<
    UnifiedProvider,
    "id" | "name" | "icon" | "color" | "website" | "instructionText" | "dashboardUrl"
  > {
  logoUrl: string;
  status: "active" | "coming_soon";
  auth: Omit<UnifiedProvider["auth"], "credentialField">;
  connectMethods: ConnectMethod[];
  /** How an account that exists can sign in. */
  reconnectMethods: ConnectMethod[];
  requiresConnection: boolean;
  supportsMultipleConnections: boolean;
  hasBrowse: boolean;
  hasModels: boolean;
  assetTypes: AssetTypeView[];
  /** Those that can be known with no account. A scene's tool list is the whole truth. */
  tools: ToolView[];
}

export function listProviders(registry: ProviderRegistry): { items: ProviderView[] } {
  return { items: registry.list().map((provider) => toProviderView(provider, registry)) };
}

function toProviderView(provider: UnifiedProvider, registry: ProviderRegistry): ProviderView {
  const { id } = provider;
  const find = (otherId: string): UnifiedProvider | undefined => registry.find(otherId);
  const owner = oauthProviderOf(provider, find);
  const methods = connectMethodsOf(provider, find);

  return {
    ...pick(provider, "id", "name", "icon", "color", "website", "instructionText", "dashboardUrl"),
    logoUrl: `/api/providers/${id}/logo`,
    status: provider.status ?? "active",
    auth: {
      type: provider.auth.type,
      oauthProvider: owner?.id,
      scopes: owner && scopesOf(provider, owner),
    },
    // Where the endpoints depend on the account, its form comes before any sign-in.
    connectMethods: methods.filter((method) => method === "form" || !provider.discoverOAuth),
    reconnectMethods: methods.filter((method) => method !== "form"),
    requiresConnection: needsAccount(provider),
    supportsMultipleConnections: provider.supportsMultipleConnections ?? true,
    hasBrowse: provider.browse !== undefined,
    hasModels: provider.createModel !== undefined,
    assetTypes: provider.assetTypes.map((type) => toAssetTypeView(id, type)),
    tools: declaredTools(provider).map(toToolView),
  };
}

function toAssetTypeView(providerId: string, type: AssetTypeDefinition): AssetTypeView {
  const editFields = editFieldsOf(type);

  return {
    ...pick(type, "id", "name", "namePlural", "description", "icon", "color", "parent"),
    type: storedType(providerId, type.id),
    scope: type.scope ?? "scene",
    alsoUnder: type.alsoUnder ?? [],
    hasSearch: type.hasSearch ?? false,
    groupByParent: type.groupByParent ?? false,
    fields: type.fields ?? [],
    dashboardUrl: type.widget?.dashboardUrl,
    crud: { ...type.crud, edit: editFields && { fields: editFields } },
  };
}
