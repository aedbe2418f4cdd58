/** "patchbay/http": common API conventions, and errors for requests made without `Http`. */

export type { FetchInit } from "../lib/http/bounded-fetch";
export { networkError, replyError } from "../lib/http/errors";
export { firstMatches, type NumberedPage, pageOfCursor } from "../lib/http/numbered-pages";
export { maybe } from "../lib/http/reply-fields";
export { buildUrl, type PathParams } from "../lib/http/url";
export { readRpcStatus } from "../providers/google/rpc-status";
