import type { SingleFlight } from "../lib/single-flight";
import type { GrantRow } from "../platform/db/schema/oauth";
import type { Platform } from "../platform/platform";
import type { ProviderRegistry } from "../providers/registry";
import type { Binding } from "./binding";

export interface AccountsContext
  extends Pick<
    Platform,
    "config" | "publicUrl" | "db" | "keyring" | "log" | "bus" | "tasks" | "serverId"
  > {
  registry: ProviderRegistry;
  /** The runtime's `confine`, for requests to OAuth endpoints. It is passed in, since the runtime is built on accounts. */
  confine<T>(binding: Binding, bounds: OAuthBounds, work: () => Promise<T> | T): Promise<T>;
  /** The token refreshes that this server is running or waiting for. */
  refreshes: SingleFlight<GrantRow>;
}

interface OAuthBounds {
  activity: string;
  limit: "oauthTimeoutMs";
  supplied?: unknown;
  mustFinish?: boolean;
  onWrite?(): void;
}
