import type { Assets } from "../assets";
import type { Calls } from "../calls";
import type { AuthContext } from "../identity/context";
import type { Platform } from "../platform/platform";
import type { ProviderRegistry } from "../providers/registry";
import type { Toolsets } from "../tools/toolset/toolset";

export interface McpContext
  extends AuthContext,
    Pick<
      Platform,
      | "config"
      | "publicUrl"
      | "db"
      | "keyring"
      | "log"
      | "bus"
      | "inFlight"
      | "rateLimits"
      | "metrics"
    > {
  registry: ProviderRegistry;
  assets: Assets;
  toolsets: Toolsets;
  calls: Calls;
}
