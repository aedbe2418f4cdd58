/** What a provider's client is built from, and what it gives back. Types only. */
import type { Asset } from "./asset";
import type { MCPToolResult, ToolDeclaration } from "./tool";

/** What `createJobClient` is given, once for each account. */
export interface ClientConfig {
  /** The value of `auth.credentialField`. Empty when there is none. */
  credential: string;
  fields: Asset["fields"];
  /** `provider:ast_…`. Absent, like `account`, when the provider runs without an account. */
  accountId?: string;
  account?: Asset;
  /** The fixed address of the provider's `api`, or the one that the operator has put in its place. */
  baseUrl?: string;
  /** The provider's `addresses`, likewise. */
  addresses: Record<string, string>;
}

/** What `initialize` is given, once for each account. */
export interface JobProviderContext extends ClientConfig {
  sceneId: string;
  /** That one account, and the provider's assets in the scene that go with it. */
  assets: Asset[];
}

/**
 * A streaming tool yields progress. Its result is what it returns, else the last result that it
 * yielded, else all of its progress joined.
 */
export type ToolStream = AsyncIterable<unknown>;

export interface JobClient {
  executeTool(name: string, input: Record<string, unknown>): Promise<MCPToolResult>;
  executeToolStreaming?(
    name: string,
    input: Record<string, unknown>,
  ): ToolStream | Promise<ToolStream>;
}

/** A tool that the service has, but that cannot be offered. */
export interface LeftOutTool {
  name: string;
  reason: string;
}

/** The tools that a service offers at one moment. */
export type ToolListing = Pick<JobProviderResult, "tools" | "leftOut">;

/** What `initialize` returns. It may hold state: it belongs to one chat, or to one caller. */
export interface JobProviderResult {
  /** Typed tools get it as their `client`. If all tools are typed, it can be any object, or absent. */
  client?: JobClient | object;
  tools: ToolDeclaration[];
  /** Shown among the `failures` of the tool list. */
  leftOut?: LeftOutTool[];
  contextMessage?: string;
  /** The tools that run through `executeToolStreaming`. */
  streamingToolNames?: string[];
  /** For a service whose tools may change. It is asked before one is called, and when a toolset is built. */
  refresh?(): Promise<ToolListing>;
  /**
   * Marks the tools from `refresh` as optional, under this name. `refresh` then makes the first
   * listing too. When a listing fails, the typed tools remain, and `leftOut` has this name.
   */
  optionalSource?: string;
  /** Called once, when this state has gone idle, its account has changed, or the server stops. */
  cleanup?(): Promise<void> | void;
}
