import type { IdentityContext } from "../identity/context";
import type { GrantRow } from "../platform/schema/oauth";
import type { ProviderRegistry } from "../providers/registry";
import type { Resolver } from "./outbound/guard";

export interface AccountsContext extends IdentityContext {
  registry: ProviderRegistry;
  resolve: Resolver;
  /** The refreshes that this server is making or waiting for. */
  refreshes: Map<string, Promise<GrantRow>>;
  /** The imports that this server is making or loading. */
  imports: Map<string, Promise<string>>;
}
