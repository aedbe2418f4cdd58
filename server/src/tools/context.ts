import type { Assets } from "../assets";
import type { Platform } from "../platform/platform";
import type { ProviderRegistry } from "../providers/registry";
import type { Runtime } from "../runtime";
import type { Toolsets } from "./toolset/toolset";

export interface ToolsContext
  extends Pick<Platform, "config" | "publicUrl" | "db" | "keyring" | "log" | "tasks"> {
  registry: ProviderRegistry;
  runtime: Runtime;
  assets: Assets;
  toolsets: Toolsets;
}
