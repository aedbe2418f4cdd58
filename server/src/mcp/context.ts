import type { ServerContext } from "@modelcontextprotocol/server";
import type { Assets } from "../assets";
import type { Calls } from "../calls";
import type { Agent } from "../identity/callers";
import type { AuthContext } from "../identity/context";
import type { Scene } from "../identity/scene-store";
import type { Platform } from "../platform/platform";
import type { ProviderRegistry } from "../providers/registry";
import type { Toolset, Toolsets } from "../tools/toolset/toolset";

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

/** The state of one HTTP request to `/mcp`. Nothing is kept between requests. */
export interface McpRequest {
  agent: Agent;
  scene: Scene;
  toolset: Toolset;
  era: "legacy" | "modern";
  /** Echoed by a legacy client. Used only to tell its requests from another client's. */
  sessionId?: string;
}

export type CallRequest = Pick<
  ServerContext["mcpReq"],
  "id" | "signal" | "_meta" | "envelope" | "requestState" | "inputResponses" | "notify"
>;

/** One `tools/call`. */
export interface Exchange extends McpRequest {
  request: CallRequest;
  /** Aborts when the client cancels the request. */
  signal: AbortSignal;
}
