import type { Tool } from "@modelcontextprotocol/client";
import { PatchbayError, quote } from "../errors";
import { type ImportedTool, importTools } from "../imported-tools/import-tools";
import { canonicalJson, type JsonObject } from "../json";
import type { JobProviderResult, ToolListing } from "../provider-client";
import { currentScope, type ProviderScope } from "../scope/provider-scope";
import { SingleFlight } from "../single-flight";
import type { MCPToolResult, ToolDeclaration } from "../tool";
import type { McpAddress } from "./http-transport";
import type { McpServer, McpSession } from "./session";

export type { McpServer };

type Runner = (input: JsonObject, progress: (text: string) => void) => Promise<MCPToolResult>;

const REOPEN_MS = 30_000;

/**
 * Connects to an MCP server, and gives what `initialize` returns. The tools' names begin with
 * `prefix`, and those that the server does not mark read-only need approval.
 *
 * @example
 * initialize: ({ credential }) =>
 *   connectMcp("tides", { url: "https://mcp.tides.example/mcp", headers: { "x-key": credential } }),
 */
export async function connectMcp(prefix: string, server: McpServer): Promise<JobProviderResult> {
  const home = requireScope();
  const link = new McpLink(prefix, server, home, await openSession(server, home, home.signal));

  try {
    return {
      ...(await link.refresh()),
      client: { executeTool: (name, input) => link.execute(name, input) },
      refresh: () => link.refresh(),
      cleanup: () => link.close(),
    };
  } catch (thrown) {
    await link.close();
    throw thrown;
  }
}

/**
 * Like `connectMcp`, for a server that only adds to a provider's typed tools. It connects when its
 * tools are listed or called, and its failures do not affect the typed tools.
 *
 * @example
 * initialize: async ({ credential, addresses }) =>
 *   optionalMcp("tides_mcp", { url: addresses.mcp, headers: { "x-key": credential } }),
 */
export function optionalMcp(prefix: string, address: McpAddress): JobProviderResult {
  const link = new McpLink(prefix, { ...address, isTokenLent: true }, requireScope());

  return {
    tools: [],
    optionalSource: prefix,
    refresh: () => link.refresh(),
    cleanup: () => link.close(),
  };
}

/** A server's tools, and a session that is replaced when it is lost. */
class McpLink {
  private readonly reopening = new SingleFlight<McpSession>();
  private readonly closed = new AbortController();
  private readonly runners = new Map<string, Runner>();
  private listed?: { source: string; listing: ToolListing };

  constructor(
    private readonly prefix: string,
    private readonly server: McpServer,
    private readonly home: ProviderScope,
    private session?: McpSession,
  ) {}

  /** Runs before each call, so a lost session is detected by a request that is safe to retry. */
  async refresh(): Promise<ToolListing> {
    const scope = requireScope();
    const session = await this.liveSession();

    const tools = await session.listTools(scope).catch(async (thrown: unknown) => {
      if (!session.isLost || scope.signal.aborted) throw thrown;

      return (await this.liveSession()).listTools(scope);
    });

    const source = canonicalJson(tools);
    if (this.listed?.source !== source) this.listed = { source, listing: this.toListing(tools) };

    return this.listed.listing;
  }

  async execute(name: string, input: JsonObject): Promise<MCPToolResult> {
    const run = this.runners.get(name);
    if (!run) throw new PatchbayError("not_found", `The MCP server has no tool ${quote(name)}.`);

    return run(input, () => {});
  }

  async close(): Promise<void> {
    this.closed.abort();

    // Joins a reopening in progress, so that its session is closed too, and starts none.
    await this.reopening
      .run(this.prefix, () => Promise.reject(this.closed.signal.reason))
      .catch(() => {});
    await this.session?.close();
  }

  private async liveSession(): Promise<McpSession> {
    if (this.session && !this.session.isLost) return this.session;

    return this.reopening.run(this.prefix, () => this.reopen());
  }

  /** Several calls may wait for this, so no one call's signal aborts it. */
  private async reopen(): Promise<McpSession> {
    await this.session?.close();

    const signal = AbortSignal.any([this.closed.signal, AbortSignal.timeout(REOPEN_MS)]);
    this.session = await openSession(this.server, this.home, signal);

    return this.session;
  }

  private toListing(tools: Tool[]): ToolListing {
    const { tools: imported, leftOut } = importTools(
      this.prefix,
      tools.map((tool) => ({ ...tool, title: tool.title ?? tool.annotations?.title })),
    );

    const byName = new Map(imported.map((each) => [each.originalName, each]));
    const listing: ToolListing = { tools: [], leftOut };
    this.runners.clear();

    for (const tool of tools) {
      const each = byName.get(tool.name);

      if (each && tool.execution?.taskSupport === "required")
        leftOut.push({ name: tool.name, reason: "It is left out because it runs only as a task." });
      else if (each) listing.tools.push(this.declare(tool, each));
    }

    return listing;
  }

  private declare(tool: Tool, { declaration, restoreInput }: ImportedTool): ToolDeclaration {
    const readOnly = tool.annotations?.readOnlyHint === true;
    const destructive = tool.annotations?.destructiveHint;

    const run: Runner = async (input, progress) =>
      (await this.liveSession()).callTool(tool, restoreInput(input), requireScope(), progress);
    this.runners.set(declaration.name, run);

    return {
      ...declaration,
      sourceName: tool.name,
      readOnly,
      requiresApproval: !readOnly,
      ...(typeof destructive === "boolean" && { destructive }),
      handler: { check: () => {}, run: (input, { progress }) => run(input, progress) },
    };
  }
}

/** The SDK is large, and many installs connect to no MCP server. */
async function openSession(
  server: McpServer,
  home: ProviderScope,
  signal: AbortSignal,
): Promise<McpSession> {
  return (await import("./session")).McpSession.open(server, home, signal);
}

function requireScope(): ProviderScope {
  const scope = currentScope();
  if (scope) return scope;

  throw new PatchbayError(
    "provider_error",
    "An MCP server can be reached only while Patchbay runs a provider's code.",
  );
}
