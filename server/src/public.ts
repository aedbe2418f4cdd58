/** What `import … from "patchbay"` gives. Every name here is a promise. */
export { z } from "zod";
export type * from "./job-provider";
export { accountBrowse, browseAccounts, getAccountAssets } from "./lib/account-assets";
export { type Ask, ask, type Choice } from "./lib/ask";
export type * from "./lib/browse";
export { type ErrorBody, type ErrorCode, PatchbayError } from "./lib/errors";
export * from "./lib/http";
export { type ErrorReading, HttpError, type Reply } from "./lib/http-errors";
export type { JsonSchema } from "./lib/json-schema";
export type * from "./lib/oauth";
export * from "./lib/typed-tool";
export * from "./providers/base";
export * from "./providers/unified";
