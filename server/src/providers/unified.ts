/** A whole provider, as one plain object. */
import type { LanguageModelV4 } from "@ai-sdk/provider";
import type {
  Asset,
  ClientConfig,
  JobProviderContext,
  JobProviderResult,
  MCPToolResult,
} from "../job-provider";
import { browseAccounts } from "../lib/account-assets";
import type { Browse } from "../lib/browse";
import type { EnvironmentAccounts } from "../lib/environment";
import type { ErrorBody } from "../lib/errors";
import type { HttpOptions } from "../lib/http/http";
import type { DiscoveredOAuth, OAuthDefinition } from "../lib/oauth";
import type { ProviderSetup } from "../lib/provider-setup";
import type { Keywords } from "../lib/tool";
import type { Tools } from "../lib/typed-tool";
import {
  type ApiKeyAccountOptions,
  type AssetTypeDefinition,
  defineApiKeyAccount,
  type ToolDeclaration,
} from "./base";
import type { ProviderChecks } from "./checks";

export type { ProviderChecks };

export type LogoSource =
  | { type: "simpleIcons"; slug: string }
  | { type: "svgLogos"; slug: string }
  | { type: "brandfetch"; domain: string }
  | { type: "url"; url: string };

export interface ProviderWebsite {
  tagline: string;
  description: string;
  category: string;
  useCases?: string[];
  public?: boolean;
  docsUrl?: string;
  /** What to know before relying on it: its limits, and its service's. */
  notes?: string[];
}

export interface ProviderAuth {
  type: "api_key" | "oauth" | "custom" | "none" | "device";
  /** The account's field that contains the credential. The default is `api_key`. */
  credentialField?: string;
  /** What the provider's tools need a grant to allow. */
  scopes?: string[];
  /** Signs in through this other provider's `oauth`, and shares its grant. */
  oauthProvider?: string;
}

/** How to reach the service. Patchbay makes an `Http` from it for each account. */
export interface ProviderApi extends Pick<HttpOptions, "headers" | "readError"> {
  /** A fixed address, or one taken from the account's fields. */
  baseUrl: string | ((fields: Asset["fields"]) => string);
  /** Where the credential goes. The default is `Authorization: Bearer`. */
  sendKeyAs?: { header: string; prefix?: string } | { query: string };
}

export interface UnifiedProvider<TClient = unknown> {
  /** Lower-case letters and digits. */
  id: string;
  name: string;
  /** An SF Symbols name. */
  icon: string;
  /** Six hex digits. */
  color: string;
  /** A provider that is `coming_soon` is listed, and can be neither connected nor called. */
  status?: "active" | "coming_soon";
  logo?: LogoSource;
  website?: ProviderWebsite;
  /**
   * Search keywords for many tools, or for those listed at run time. A key of one word gets synonyms,
   * and one of several selects the tools that have them: `{ harbour: ["port"], "list tides": ["ebb"] }`.
   */
  keywords?: Record<string, Keywords>;

  auth: ProviderAuth;
  /** Whether tools wait for an account. The default is true, except for the auth type `none`. */
  requiresConnection?: boolean;
  instructionText?: string;
  dashboardUrl?: string;
  /** Whether an organisation may have several accounts. The default is true. */
  supportsMultipleConnections?: boolean;
  /**
   * Each account is a service of its own, with tools of its own. They take no `accountId`, and what
   * `initialize` returns is shared by every scene, chat and caller of the account.
   */
  separateAccounts?: boolean;

  /** Finds accounts in the server's environment variables. The first organisation gets them. */
  environment?: EnvironmentAccounts;

  assetTypes: AssetTypeDefinition[];
  api?: ProviderApi;
  /**
   * The service's other base URLs, by lower-case name. `http.at(name)` reaches one, and an operator
   * can override it with `PATCHBAY_<ID>_<NAME>_URL`.
   */
  addresses?: Record<string, string>;
  /** The service's OAuth endpoints and quirks. */
  oauth?: OAuthDefinition;
  /**
   * Replaces `oauth` when the endpoints depend on the account. The account is created by its form,
   * and then signs in by `reconnect`.
   */
  discoverOAuth?(context: {
    fields: Asset["fields"];
    redirectUri: string;
  }): Promise<DiscoveredOAuth>;
  /** Addresses that the code may reach although they are private, besides those of `api` and `oauth`. */
  trustedOrigins?: string[];

  /** Makes one account's client. `null` means that the account offers no tools. */
  createJobClient?(config: ClientConfig): Promise<TClient | null>;
  /** Typed tools, each with its own handler. */
  tools?(tool: Parameters<Tools<TClient>>[0]): ToolDeclaration[];
  getTools?(client: TClient): ToolDeclaration[];
  executeTool?(
    client: TClient,
    name: string,
    input: Record<string, unknown>,
  ): Promise<MCPToolResult>;
  /** Called when a client has gone idle or its credential has changed, and never during a call. */
  disconnect?(client: TClient): Promise<void>;
  /** Replaces the list of pinned assets in the model's context. `clients` is keyed by account id. */
  buildContext?(clients: Map<string, TClient>, assets: Asset[], accountAssets: Asset[]): string;

  /**
   * Replaces the members above, for state and for streaming. Only `tools` still apply: they are
   * added to those that this returns, and get its `client`.
   */
  initialize?(context: JobProviderContext): Promise<JobProviderResult | null>;

  /**
   * Formats a failed call for the model, where a service's users expect a format of their own. It
   * gets the redacted error and arguments. The call's `error` keeps the usual shape.
   */
  formatError?(error: ErrorBody, input: unknown): string;

  browse?: Browse;

  /** For the shared test suite. The server does not read it. */
  checks?: ProviderChecks;

  /** Makes the provider a source of chat models, named `provider/model`. */
  createModel?(modelId: string, config: ClientConfig): LanguageModelV4 | Promise<LanguageModelV4>;
}

/** A provider that depends on the operator's settings or files. It can be a file's default export too. */
export type ProviderFactory = (setup: ProviderSetup) => UnifiedProvider | Promise<UnifiedProvider>;

/**
 * Describes a service. It does no work: registration checks the result.
 *
 * @example
 * export default defineUnifiedProvider({
 *   id: "tides", name: "Tides", icon: "water.waves", color: "1B6CA8",
 *   auth: { type: "none" }, assetTypes: [], tools,
 * });
 */
export function defineUnifiedProvider<TClient = unknown>(
  definition: UnifiedProvider<TClient>,
): UnifiedProvider<TClient> {
  return definition;
}

export interface ApiKeyProviderOptions
  extends ProviderApi,
    Pick<UnifiedProvider, "id" | "name">,
    Partial<Omit<UnifiedProvider, "id" | "name" | "auth" | "api">> {
  /** Changes to the account's form and widget. */
  account?: Partial<ApiKeyAccountOptions>;
}

/**
 * `defineUnifiedProvider` for a service with one key and one base URL. The account type and its
 * browsing are filled in, so `assetTypes` and `browse` deal with resources alone.
 *
 * @example
 * export default apiKeyProvider({ id: "tides", name: "Tides", baseUrl: "https://api.tides.example", tools });
 */
export function apiKeyProvider(options: ApiKeyProviderOptions): UnifiedProvider {
  const {
    baseUrl,
    sendKeyAs,
    headers,
    readError,
    account,
    assetTypes = [],
    browse,
    ...rest
  } = options;
  const { id, name, dashboardUrl } = rest;

  const accountType = defineApiKeyAccount({
    provider: name,
    keyDescription: dashboardUrl ? `From ${dashboardUrl}` : `From your ${name} account`,
    dashboardUrl,
    ...account,
  });

  return defineUnifiedProvider({
    icon: "puzzlepiece.extension",
    color: "64748B",
    ...rest,
    auth: { type: "api_key" },
    // These options have no `api`. One that is given anyway is kept, so that registration reports it.
    api: { ...Reflect.get(options, "api"), baseUrl, sendKeyAs, headers, readError },
    assetTypes: [accountType, ...assetTypes],
    async browse(params, context) {
      if (params.type === "account" || !context.account) return browseAccounts(params.sceneId, id);

      return browse ? browse(params, context) : { items: [] };
    },
  });
}
