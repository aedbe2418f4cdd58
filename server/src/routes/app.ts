import type { Context } from "hono";
import type { Accounts } from "../accounts";
import type { Assets } from "../assets";
import type { Calls } from "../calls";
import type { Chats } from "../chat";
import type { Identity } from "../identity/context";
import type { Platform } from "../platform/platform";
import type { ProviderRegistry } from "../providers/registry";
import type { Runtime } from "../runtime";
import type { Toolsets } from "../tools/toolset/toolset";

/** What a route may call into: the platform, and each feature's public interface. */
export interface App extends Platform, Identity {
  registry: ProviderRegistry;
  accounts: Accounts;
  runtime: Runtime;
  assets: Assets;
  toolsets: Toolsets;
  calls: Calls;
  chats: Chats;
  /** Serves `/mcp`. */
  mcp(c: Context): Promise<Response>;
}
