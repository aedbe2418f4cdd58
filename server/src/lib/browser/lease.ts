import type { BrowserContext } from "playwright-core";
import type { PatchbayError } from "../errors";

export type LoginState = Awaited<ReturnType<BrowserContext["storageState"]>>;

/**
 * One isolated context of the server's browser, behind the outbound guard. Disposing of it releases
 * its permit.
 */
export interface BrowserLease extends AsyncDisposable {
  context: BrowserContext;
  /** The usual deadline of a step. */
  stepMs: number;
  /** Aborts when the browser dies. */
  lost: AbortSignal;
  /**
   * Why the last connection to that host failed. With no host, the last one that the outbound guard
   * refused.
   */
  obstacleAt(hostname?: string): PatchbayError | undefined;
}
