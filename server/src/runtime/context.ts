import type { Accounts } from "../accounts";
import type { Fetch } from "../lib/http/bounded-fetch";
import type { SingleFlight } from "../lib/single-flight";
import type { Platform } from "../platform/platform";
import type { BrowserPool } from "./browser/pool";
import type { Resolver } from "./outbound/guard";

/** A test double for the network. `socketFor` redirects a browser's connections to that port. */
export type StandIn = Fetch & { socketFor?(port: number): Promise<{ host: string; port: number }> };

export interface RuntimeContext
  extends Pick<Platform, "config" | "publicUrl" | "db" | "keyring" | "log" | "bus" | "tasks"> {
  accounts: Pick<Accounts, "refreshGrant">;
  resolve: Resolver;
  /** For tests only. What it returns replaces a provider's network, including the outbound guard. */
  standIn?(providerId: string): StandIn | undefined;
  browsers: BrowserPool;
  /** The `importOnce` work that this server is running or loading. */
  imports: SingleFlight<string>;
}
