/** What `import … from "patchbay"` gives. No name is ever removed, so some of `public/`'s subpaths are here too. */

export { z } from "zod";
export type { AnswerEngine } from "../optional/answers/engine-types";
export type { JobBoard, JobDetails, SearchJob } from "../optional/jobs/board-types";
export { accountBrowse, browseAccounts, getAccountAssets } from "./lib/account-assets";
export type { Asset, Health, HealthStatus } from "./lib/asset";
export type {
  BrowsableItem,
  Browse,
  BrowseContext,
  BrowseParams,
  BrowseResult,
} from "./lib/browse";
export { type Finding, fault } from "./lib/definitions/findings";
export { type DefinitionKind, Definitions, loadDefinitions } from "./lib/definitions/load";
export {
  type EnvironmentAccount,
  type EnvironmentAccounts,
  type EnvironmentContext,
  keyFromEnvironment,
} from "./lib/environment";
export { type ErrorBody, type ErrorCode, messageOf, PatchbayError, quote } from "./lib/errors";
export type { ConfigFieldDefinition } from "./lib/form-fields";
export { type ErrorReading, HttpError, type Reply } from "./lib/http/errors";
export {
  Http,
  type HttpOptions,
  type JsonOptions,
  type OutgoingRequest,
  type Page,
  type PageOptions,
  type RequestOptions,
} from "./lib/http/http";
export { type PollOptions, poll, pollStarted } from "./lib/http/poll";
export type { Query } from "./lib/http/url";
export { formatPath, isObject, type JsonObject, parseJson } from "./lib/json";
export type {
  DeviceCode,
  DiscoveredOAuth,
  GrantTokens,
  OAuthApp,
  OAuthContext,
  OAuthDefinition,
  OAuthIdentity,
  TokenPair,
} from "./lib/oauth";
export type {
  ClientConfig,
  JobClient,
  JobProviderContext,
  JobProviderResult,
  LeftOutTool,
  ToolListing,
  ToolStream,
} from "./lib/provider-client";
export type { ProviderSetup } from "./lib/provider-setup";
export type { JsonSchema } from "./lib/schema/json-schema";
export { type Ask, ask } from "./lib/scope/ask";
export { type CurrentCall, currentCall } from "./lib/scope/current-call";
export { guardedAddress } from "./lib/scope/guarded-address";
export { hideSecret } from "./lib/scope/hide-secret";
export { importOnce } from "./lib/scope/import-once";
export { accountMemory } from "./lib/scope/memory";
export type {
  AccountMemory,
  AssetToSave,
  ImportContext,
  ImportWork,
} from "./lib/scope/provider-scope";
export type { Choice, QuestionExtras, QuestionLink } from "./lib/scope/question";
export { runToEnd } from "./lib/scope/run-to-end";
export { saveAsset } from "./lib/scope/save-asset";
export type { SCREEN_KEYS, Screen, ScreenFrame, ScreenInput } from "./lib/scope/screen";
export { readStoredFile, takeUpload, uploadRef } from "./lib/scope/stored-files";
export { formatCount, shorten } from "./lib/text/text";
export type {
  Keywords,
  MCPContent,
  MCPToolResult,
  ToolContext,
  ToolDeclaration,
  ToolHandler,
} from "./lib/tool";
export {
  assetRef,
  type DefineTool,
  defineTool,
  type ToolOptions,
  type Tools,
  toolContent,
} from "./lib/typed-tool";
export {
  type AccountWidget,
  type ActionConfig,
  type ApiKeyAccountOptions,
  type AssetTypeDefinition,
  accountHealthy,
  accountUnhealthy,
  type CrudDefinition,
  defineApiKeyAccount,
  defineAssetType,
  defineOAuthAccount,
  type FieldDefinition,
} from "./providers/base";
export {
  type ApiKeyProviderOptions,
  apiKeyProvider,
  defineUnifiedProvider,
  type LogoSource,
  type ProviderApi,
  type ProviderAuth,
  type ProviderChecks,
  type ProviderFactory,
  type ProviderWebsite,
  type UnifiedProvider,
} from "./providers/unified";
export {
  type BrowserPage,
  type HandOverOptions,
  type Locator,
  pageChanged,
  type StepOptions,
  type Tab,
  withBrowser,
} from "./public/browser";
export {
  connectMcp,
  type McpServer,
  optionalMcp,
} from "./public/mcp";
export {
  adaptModel,
  defineModelType,
  fitCallIds,
  fitSchemas,
  type ModelQuirks,
  type ModelRequest,
  moveImagesAfterResults,
  toOpenApiSubset,
} from "./public/models";
