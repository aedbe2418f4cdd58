import type { ServerContext } from "@modelcontextprotocol/server";
import type { Agent } from "../identity/callers";
import type { Scene } from "../identity/scene-store";
import type { Toolset } from "../tools/toolset/toolset";

/** What one HTTP request to `/mcp` is served from. Nothing outlives it. */
export interface McpRequest {
  agent: Agent;
  scene: Scene;
  toolset: Toolset;
  era: "legacy" | "modern";
  /** What a client of the older era echoes. It only tells its requests from another client's. */
  sessionId?: string;
}

export type CallRequest = Pick<
  ServerContext["mcpReq"],
  "id" | "signal" | "_meta" | "envelope" | "requestState" | "inputResponses" | "notify"
>;

/** One `tools/call`. */
export interface Exchange extends McpRequest {
  request: CallRequest;
  /** Aborts when the client gives the request up. */
  signal: AbortSignal;
}
