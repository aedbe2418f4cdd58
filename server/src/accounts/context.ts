import type { IdentityContext } from "../identity/context";
import type { Fetch } from "../lib/http/bounded-fetch";
import type { GrantRow } from "../platform/db/schema/oauth";
import type { ProviderRegistry } from "../providers/registry";
import type { BrowserPool } from "../runtime/browser/pool";
import type { Resolver } from "../runtime/outbound/guard";

/** `socketFor` says where a browser's connection to that port of any host goes. */
export type StandIn = Fetch & { socketFor?(port: number): Promise<{ host: string; port: number }> };

export interface AccountsContext extends IdentityContext {
  registry: ProviderRegistry;
  resolve: Resolver;
  /** Set by tests alone. What it gives for a provider takes the place of the network, and so of the guard. */
  standIn?(providerId: string): StandIn | undefined;
  browsers: BrowserPool;
  /** The refreshes that this server is making or waiting for. */
  refreshes: Map<string, Promise<GrantRow>>;
  /** The imports that this server is making or loading. */
  imports: Map<string, Promise<string>>;
}
