/** "patchbay/mcp": offer the tools of an MCP server. */

export { connectMcp, type McpServer, optionalMcp } from "../lib/mcp/connect";
