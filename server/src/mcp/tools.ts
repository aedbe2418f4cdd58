import type { Tool } from "@modelcontextprotocol/server";
import { PatchbayError } from "../lib/errors";
import type { Platform } from "../platform/platform";
import { ACCOUNT_TYPE } from "../providers/definition";
import type { UnifiedProvider } from "../providers/unified";
import { SEARCH_TOOL_NAME } from "../tools/search/search";
import { findTool } from "../tools/toolset/find-tool";
import { callOverMcp, type ToolAnswer } from "./call";
import { CALL, COMPACT_TOOLS, findOwnTool } from "./compact-tools";
import type { Exchange, McpContext, McpRequest } from "./context";
import { offeredTools, toMcpTool } from "./listing";
import { BROWSE_NAME, type McpTool, OWN_TOOLS } from "./own-tools";
import { errorResult } from "./results";

/** One page, since several clients never ask for a second. */
export function listTools(app: Pick<Platform, "config">, mcp: McpRequest): Tool[] {
  return isCompact(app, mcp)
    ? [...COMPACT_TOOLS, ...OWN_TOOLS].map(toOwnTool)
    : [...offeredTools(mcp).map(toMcpTool), ...OWN_TOOLS.map(toOwnTool)];
}

/** Accepts the tools of both the compact and the full list, since a client's list may be out of date. */
export async function answerTool(
  app: McpContext,
  exchange: Exchange,
  name: string,
  input: unknown,
): Promise<ToolAnswer> {
  const own = findOwnTool(name);

  // An unknown tool is a protocol error. Any other failure is a result, which a model can read.
  if (!own && !exchange.request.requestState()) findTool(exchange.toolset, name);

  try {
    return await (own ? own.answer(app, exchange, input) : callOverMcp(app, exchange, name, input));
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError)) throw thrown;

    app.metrics?.failed(thrown);

    return errorResult(thrown.toJSON());
  }
}

export function instructionsFor(app: Pick<Platform, "config">, mcp: McpRequest): string {
  const types = browsableProviders(mcp).map(
    (provider) => `${provider.id} (${browsableTypes(provider).join(", ")})`,
  );

  return [
    mcp.toolset.context,
    types.length > 0 && `${BROWSE_NAME} lists these providers' types: ${types.join("; ")}.`,
    isCompact(app, mcp) &&
      `Find the services' tools with ${SEARCH_TOOL_NAME}, and search before you say that something cannot be done.`,
  ]
    .filter(Boolean)
    .join("\n\n");
}

export function browsableProviders(mcp: McpRequest): UnifiedProvider[] {
  const providers = new Set(offeredTools(mcp).map(({ provider }) => provider));

  return [...providers].filter(
    (provider) => provider.browse && browsableTypes(provider).length > 0,
  );
}

export function browsableTypes({ assetTypes }: UnifiedProvider): string[] {
  return assetTypes.map(({ id }) => id).filter((id) => id !== ACCOUNT_TYPE);
}

function isCompact({ config }: Pick<Platform, "config">, mcp: McpRequest): boolean {
  return (
    mcp.agent.compact ?? offeredTools(mcp).length + OWN_TOOLS.length > config.limits.modelTools
  );
}

function toOwnTool(tool: McpTool): Tool {
  const { name, description, inputSchema } = tool.definition;
  const title = `Patchbay: ${name.replace("patchbay_", "").replaceAll("_", " ")}`;
  const readOnly = tool !== CALL;

  return {
    name,
    title,
    description,
    inputSchema: inputSchema as Tool["inputSchema"],
    annotations: { title, readOnlyHint: readOnly, destructiveHint: !readOnly },
  };
}
