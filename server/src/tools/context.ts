import type { AssetsContext } from "../assets/context";
import type { ToolsetCache } from "./toolset-cache";

export interface ToolsContext extends AssetsContext {
  toolsets: ToolsetCache;
}
