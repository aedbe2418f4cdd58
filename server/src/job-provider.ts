/** The types that pass between a provider and a run ("job"), at the path that the provider guide uses. */
export type { Asset, Health } from "./lib/asset";
export type {
  ClientConfig,
  JobClient,
  JobProviderContext,
  JobProviderResult,
  LeftOutTool,
  ToolListing,
  ToolStream,
} from "./lib/provider-client";
export type { MCPContent, MCPToolResult } from "./lib/tool";
