import type { BrowserContext } from "playwright-core";
import type { PatchbayError } from "../errors";

export type LoginState = Awaited<ReturnType<BrowserContext["storageState"]>>;

/** One isolated context of the server's browser, behind the outbound guard. Disposing of it frees its place. */
export interface BrowserLease extends AsyncDisposable {
  context: BrowserContext;
  /** The usual deadline of a step. */
  stepMs: number;
  /** Aborts when the browser dies. */
  lost: AbortSignal;
  /** Why the last connection to that host was not made, or with no host the last that the guard refused. */
  obstacleAt(hostname?: string): PatchbayError | undefined;
}
