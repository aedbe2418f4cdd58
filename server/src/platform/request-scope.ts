import { AsyncLocalStorage } from "node:async_hooks";
import { newId } from "./ids";

/** The request that some work was begun for. It follows that work, also past the response. */
export interface RequestScope {
  id: string;
  /** Set once the request has been authenticated. */
  caller?: { kind: string; id: string };
}

export const REQUEST_ID_HEADER = "X-Request-Id";

/** Wide enough for the ids that proxies make, and safe to repeat in a header and a log. */
const SANE_ID = /^[\w.:;=+/@-]{1,128}$/;

// This holds no state of its own: each value lives only as long as the code that runs in it.
const scopes = new AsyncLocalStorage<RequestScope>();

export function requestIdFor(request: Request): string {
  const given = request.headers.get(REQUEST_ID_HEADER);

  return given && SANE_ID.test(given) ? given : newId("req");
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

/** What a caller is told of a fault, whose own words stay in the log. */
export function internalErrorMessage(): string {
  return `Something went wrong. The server's log has the cause, under the request id ${currentRequestId()}.`;
}
