/** What `import … from "patchbay"` gives. Every name here is a promise. */

export type { Locator, Page as BrowserPage } from "playwright-core";
export { z } from "zod";
export type { AnswerEngine } from "../optional/answers/engine";
export type { JobBoard, JobDetails, SearchJob } from "../optional/jobs/definition";
export type * from "./job-provider";
export { accountBrowse, browseAccounts, getAccountAssets } from "./lib/account-assets";
export type * from "./lib/browse";
export { pageChanged } from "./lib/browser/failures";
export type { HandOverOptions, StepOptions, Tab } from "./lib/browser/tab";
export * from "./lib/browser/with-browser";
export { type Finding, fault } from "./lib/definitions/findings";
export { type DefinitionKind, type Definitions, loadDefinitions } from "./lib/definitions/load";
export * from "./lib/environment";
export { type ErrorBody, type ErrorCode, PatchbayError } from "./lib/errors";
export { type ErrorReading, HttpError, type Reply } from "./lib/http/errors";
export * from "./lib/http/http";
export * from "./lib/http/poll";
export { connectMcp, type McpServer } from "./lib/mcp/connect";
export * from "./lib/models/adapt-model";
export * from "./lib/models/call-ids";
export * from "./lib/models/model-asset";
export * from "./lib/models/result-images";
export * from "./lib/models/schemas";
export type * from "./lib/oauth";
export type * from "./lib/provider-setup";
export type { JsonSchema } from "./lib/schema/json-schema";
export {
  type Ask,
  ask,
  type Choice,
  type QuestionExtras,
  type QuestionLink,
} from "./lib/scope/ask";
export * from "./lib/scope/guarded-address";
export * from "./lib/scope/hide-secret";
export * from "./lib/scope/import-once";
export * from "./lib/scope/memory";
export * from "./lib/scope/run-to-end";
export * from "./lib/scope/save-asset";
export type * from "./lib/scope/screen";
export { readStoredFile, takeUpload, uploadRef } from "./lib/scope/stored-files";
export * from "./lib/typed-tool";
export * from "./providers/base";
export * from "./providers/unified";
