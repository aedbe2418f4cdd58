/** A tool's declaration, its handler and its result. Types only. */
import type { Asset } from "./asset";
import type { Http } from "./http/http";
import type { JsonObject } from "./json";
import type { JsonSchema } from "./schema/json-schema";
import type { Ask } from "./scope/ask";

/** Words for tool search, as a list or as one text. Each word is matched by itself. */
export type Keywords = string | readonly string[];

export interface ToolDeclaration {
  /** Begins with the provider's id and an underscore: `tides_get_forecast`. */
  name: string;
  /** What the model reads to decide whether, and how, to call the tool. */
  description: string;
  inputSchema: JsonSchema;
  /** A name for people. */
  title?: string;
  /** What people say for it that its name and description do not. Only search reads them. */
  keywords?: Keywords;
  /** The service's own name for a tool that it lists. Changes are tracked by it, across renamings. */
  sourceName?: string;
  /** The tool changes nothing, so it is safe to run again. */
  readOnly?: boolean;
  /** The tool destroys, spends money or speaks to other people, so an AI must ask first. */
  requiresApproval?: boolean;
  /** `false` for a write that only adds. MCP clients are told that any other write may destroy. */
  destructive?: boolean;
  /** A deadline other than the usual 120 s, up to 15 minutes. */
  timeoutMs?: number;
  /** Set by `defineTool`. Without it, the provider's `executeTool` runs the tool. */
  handler?: ToolHandler;
}

/** The part of a declaration that lets it run without `executeTool`. */
export interface ToolHandler {
  /** Throws for what JSON Schema cannot express, such as a refinement. */
  check(input: JsonObject): void;
  run(input: JsonObject, context: ToolContext): Promise<MCPToolResult>;
}

/** What a typed tool's handler is given besides its arguments. */
export interface ToolContext<TClient = unknown> {
  /** What `createJobClient` made for this account. */
  client: TClient;
  /** The provider's `api`, with this account's credential. */
  http: Http;
  account?: Asset;
  /** The scene's pinned asset of this account, with its settings, by its type (`tides_harbour`) and the service's id. */
  pinned(assetType: string, externalId: string): Asset | undefined;
  /** Aborts at the deadline, and when the call is cancelled. `http` and `fetch` follow it by themselves. */
  signal: AbortSignal;
  /** Tells whoever is watching the chat how the work is going. */
  progress(text: string): void;
  /** Puts a question to a person, and waits. */
  ask: Ask;
}

/** `data` and `blob` are base64. A model in a chat is sent text and images, and a note for other bytes. */
export type MCPContent =
  | { type: "text"; text: string }
  | { type: "image"; data: string; mimeType: string }
  | { type: "audio"; data: string; mimeType: string }
  | {
      type: "resource";
      resource: { uri: string; mimeType?: string } & ({ text: string } | { blob: string });
    };

/** What a tool returns. `isError` marks a failure that the model should read. */
export interface MCPToolResult {
  content: MCPContent[];
  isError?: boolean;
}
