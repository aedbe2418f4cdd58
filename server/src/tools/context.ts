import type { AccountsContext } from "../accounts/context";
import type { ConnectionPool } from "./connection-pool";
import type { ToolsetCache } from "./toolset-cache";

export interface ToolsContext extends AccountsContext {
  connections: ConnectionPool;
  toolsets: ToolsetCache;
}
