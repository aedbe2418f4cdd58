import { AsyncLocalStorage } from "node:async_hooks";
import { newId } from "./ids";

/** The request that started the current work. It stays available after the response is sent. */
export interface RequestScope {
  id: string;
  /** Set once the request has been authenticated. */
  caller?: { kind: string; id: string };
}

export const REQUEST_ID_HEADER = "X-Request-Id";

/** Accepts the ids that proxies generate, and safe to repeat in a header and a log. */
const VALID_ID = /^[\w.:;=+/@-]{1,128}$/;

const scopes = new AsyncLocalStorage<RequestScope>();

export function requestIdFor(request: Request): string {
  const given = request.headers.get(REQUEST_ID_HEADER);

  return given && VALID_ID.test(given) ? given : newId("req");
}

export function runInRequest<T>(scope: RequestScope, work: () => T): T {
  return scopes.run(scope, work);
}

export function currentRequestId(): string | undefined {
  return scopes.getStore()?.id;
}

export function setRequestCaller(kind: string, id: string): void {
  const scope = scopes.getStore();
  if (scope) scope.caller = { kind, id };
}

/** What a caller sees of an unexpected error. Its real message goes only to the log. */
export function internalErrorMessage(): string {
  return `Something went wrong. The server's log has the cause, under the request id ${currentRequestId()}.`;
}
