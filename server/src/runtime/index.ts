/** Where provider code runs. Other features use it only through this interface. */

import type { Binding } from "../accounts/binding";
import type { Fetch } from "../lib/http/bounded-fetch";
import type { ProviderScope } from "../lib/scope/provider-scope";
import { SingleFlight } from "../lib/single-flight";
import { BrowserPool } from "./browser/pool";
import { type Bounds, runConfined } from "./confine";
import { ConnectionPool } from "./connections/pool";
import type { RuntimeContext } from "./context";
import { guardedFetch } from "./outbound/guard";
import { type ProviderKit, runProviderCode } from "./provider-code";

export interface Runtime {
  /** Runs provider code with a deadline, the outbound guard, redaction and a fresh credential. */
  run<T>(binding: Binding, bounds: Bounds, work: (kit: ProviderKit) => Promise<T> | T): Promise<T>;
  /** Like `run`, but with no credential. */
  confine<T>(
    binding: Binding,
    bounds: Bounds,
    work: (scope: ProviderScope) => Promise<T> | T,
  ): Promise<T>;
  /** Providers' clients, kept between calls. */
  connections: ConnectionPool;
  browsers: BrowserPool;
  /** A guarded `fetch` for Patchbay's own requests, outside provider code. */
  fetch: Fetch;
}

export function startRuntime(deps: Omit<RuntimeContext, "browsers" | "imports">): Runtime {
  const browsers = new BrowserPool(deps);
  const app: RuntimeContext = { ...deps, browsers, imports: new SingleFlight() };

  return {
    run: (binding, bounds, work) => runProviderCode(app, binding, bounds, work),
    confine: (binding, bounds, work) => runConfined(app, binding, bounds, work),
    connections: new ConnectionPool(app),
    browsers,
    fetch: guardedFetch({ allowed: app.config.allowedHosts, resolve: app.resolve }),
  };
}
