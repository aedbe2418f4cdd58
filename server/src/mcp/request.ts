import type { ServerContext } from "@modelcontextprotocol/server";
import type { Agent } from "../identity/callers";
import type { Scene } from "../identity/scene-store";
import type { Toolset } from "../tools/toolset/toolset";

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
