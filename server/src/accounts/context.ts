import type { Platform } from "../platform/platform";
import type { ProviderRegistry } from "../providers/registry";

export interface AccountsContext extends Platform {
  registry: ProviderRegistry;
}
