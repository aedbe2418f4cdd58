/** The parts that a provider is made of: tools, asset types and accounts. */
import type { Asset, Health, HealthStatus } from "../lib/asset";
import type { BrowsableItem, BrowseParams } from "../lib/browse";
import type { ConfigFieldDefinition } from "../lib/form-fields";
import type { Http } from "../lib/http/http";
import type { ToolDeclaration } from "../lib/tool";

export type { Asset, ConfigFieldDefinition, Health, HealthStatus, ToolDeclaration };

/** A value shown on an asset's card. */
export interface FieldDefinition {
  key: string;
  label: string;
  type: "string" | "number" | "boolean" | "date" | "url";
}

/** Says whether an account's credential works. */
export interface AccountWidget {
  check(context: { accessToken: string; account: Asset; http: Http }): Health | Promise<Health>;
  /** The target of "Open Dashboard". */
  dashboardUrl?: string;
}

/** A button on an asset. It has either `tool` or `url`. */
export interface ActionConfig {
  id: string;
  label: string;
  /** Runs with the asset in the argument that refers to its type. */
  tool?: string;
  /** The tool's other arguments. Text may be a template. */
  input?: Record<string, unknown>;
  /** A template for a page to open. */
  url?: string;
  icon?: string;
  /** A question to ask first. */
  confirm?: string;
}

export interface CrudDefinition {
  create?: {
    method: "form" | "oauth" | "device_code";
    fields?: ConfigFieldDefinition[];
    /** The same as `auth.oauthProvider`. */
    oauthProvider?: string;
    /** Asks also for the scopes that the OAuth provider lists under this name in `oauth.services`. */
    service?: string;
    buttonLabel?: string;
    buttonSubtitle?: string;
  };
  /** `true` edits with the fields of `create`. */
  edit?: true | { fields: ConfigFieldDefinition[] };
  delete?: {
    confirm?: string;
    /** Deletes the thing at the service. It runs first, and if it fails the asset stays. */
    tool?: string;
  };
}

// biome-ignore lint/suspicious/noExplicitAny: these hooks read a service's data without narrowing it.
type ServiceData = any;

export interface AssetTypeDefinition {
  /** Bare: `harbour`. Provider code knows the type as `tides_harbour`, clients as `tides/harbour`. */
  id: string;
  name: string;
  namePlural: string;
  description?: string;
  /** An SF Symbols name. */
  icon: string;
  /** Six hex digits. */
  color?: string;
  /** `org` assets show in every scene of the organisation. The default is `scene`. */
  scope?: "org" | "scene";
  /** The type that a person opens to find this one. */
  parent?: string;
  /** Other types that can contain this one, as a folder contains folders. */
  alsoUnder?: string[];
  /** The provider's `browse` answers `search` itself. */
  hasSearch?: boolean;
  groupByParent?: boolean;
  tools?: ToolDeclaration[];
  fields?: FieldDefinition[];
  /** Settings that a person can edit on each asset. Provider code finds them in `fields`. */
  configFields?: ConfigFieldDefinition[];
  crud?: CrudDefinition;
  widget?: AccountWidget;
  /** Turns each of the service's own objects that `browse` returns into an item. */
  browse?: { mapResult(raw: ServiceData, params?: BrowseParams): BrowsableItem };
  /**
   * A read-only tool that returns the asset's content, such as a file's text. MCP reads the
   * resource with it.
   */
  contentTool?: string;
  /** Fetches the live data that `health` and `preview` read. Without it they read the asset's fields. */
  enrich?: {
    fetch(
      asset: Asset,
      client: ServiceData,
      accessToken: string,
      context: { http: Http },
    ): Promise<ServiceData>;
    /** How often, if not at the server's usual interval. */
    intervalMs?: number;
  };
  /** The first rule that matches decides. */
  health?: {
    rules: (Health & { when(data: ServiceData): boolean })[];
    default: { status: string; reason: string };
  };
  preview?: { extract(data: ServiceData): Record<string, unknown> };
  /** Templates over the asset's name, fields and preview: `{{owner.name}}`. */
  display?: {
    list?: { title: string; subtitle?: string };
    card?: { title?: string; subtitle?: string; body?: string };
  };
  actions?: ActionConfig[];
}

/**
 * Describes one kind of resource in a service.
 *
 * @example
 * defineAssetType({ id: "harbour", name: "Harbour", namePlural: "Harbours", icon: "ferry", parent: "account" });
 */
export function defineAssetType(definition: AssetTypeDefinition): AssetTypeDefinition {
  return definition;
}

/** The `model` type of a provider. An item's id is what follows `provider/` in a chat's model. */
export function defineModelType(): AssetTypeDefinition {
  return defineAssetType({
    id: "model",
    name: "Model",
    namePlural: "Models",
    icon: "brain",
    parent: "account",
  });
}

/** A widget's answer for a credential that works. */
export function accountHealthy(reason = "Connected"): Health {
  return { status: "green", reason };
}

/** A widget's answer for a credential that does not. */
export function accountUnhealthy(reason = "Not connected"): Health {
  return { status: "red", reason };
}

/**
 * The `account` type of a service that people sign in to.
 *
 * @example
 * defineOAuthAccount({ provider: "Tides" });
 */
export function defineOAuthAccount(options: {
  /** The service's name, as people write it. */
  provider: string;
  /** The default is the code flow, `oauth`. */
  method?: "oauth" | "device_code";
  service?: string;
  widget?: AccountWidget;
}): AssetTypeDefinition {
  const { provider, method = "oauth", service, widget } = options;

  return defineAssetType({
    ...accountBasics(provider),
    crud: {
      create: { method, service, buttonLabel: `Sign in to ${provider}` },
      edit: { fields: [nameField(provider)] },
      delete: { confirm: `Remove this ${provider} account?` },
    },
    widget: widget ?? { check: () => accountHealthy() },
  });
}

function accountBasics(provider: string): AssetTypeDefinition {
  return {
    id: "account",
    name: `${provider} Account`,
    namePlural: `${provider} Accounts`,
    description: `A connection to ${provider}`,
    icon: "person.badge.key.fill",
    scope: "org",
    display: { list: { title: "{{name}}" } },
  };
}

function nameField(provider: string): ConfigFieldDefinition {
  return {
    id: "name",
    label: "Display Name",
    type: { kind: "text", placeholder: `${provider} Account` },
  };
}

export interface ApiKeyAccountOptions {
  /** The service's name, as people write it. */
  provider: string;
  /** Where to get a key. */
  keyDescription: string;
  /** The default is "API Key". */
  keyLabel?: string;
  keyPlaceholder?: string;
  description?: string;
  deleteConfirm?: string;
  dashboardUrl?: string;
  icon?: string;
  /** Whether the form also asks for a name. The default is true. */
  includeDisplayName?: boolean;
  buttonLabel?: string;
  buttonSubtitle?: string;
  /** Replaces the default check, which only sees that there is a key. */
  widget?: AccountWidget;
}

/**
 * The `account` type of a service that takes one key, stored in the field `api_key`.
 *
 * @example
 * defineApiKeyAccount({ provider: "Tides", keyDescription: "Under Settings, then Keys" });
 */
export function defineApiKeyAccount(options: ApiKeyAccountOptions): AssetTypeDefinition {
  const { provider, keyLabel = "API Key", includeDisplayName = true } = options;

  const keyField: ConfigFieldDefinition = {
    id: "api_key",
    label: keyLabel,
    description: options.keyDescription,
    type: { kind: "secret", placeholder: options.keyPlaceholder },
    required: true,
  };

  const basics = accountBasics(provider);

  return defineAssetType({
    ...basics,
    description: options.description ?? basics.description,
    icon: options.icon ?? basics.icon,
    crud: {
      create: {
        method: "form",
        fields: includeDisplayName ? [keyField, nameField(provider)] : [keyField],
        buttonLabel: options.buttonLabel ?? "Add Account",
        buttonSubtitle: options.buttonSubtitle ?? `Connect with your ${keyLabel}`,
      },
      edit: true,
      delete: { confirm: options.deleteConfirm ?? `Remove this ${provider} account?` },
    },
    widget: {
      dashboardUrl: options.dashboardUrl,
      check: ({ accessToken }) =>
        accessToken ? accountHealthy() : accountUnhealthy(`No ${keyLabel} is stored`),
      ...options.widget,
    },
  });
}
