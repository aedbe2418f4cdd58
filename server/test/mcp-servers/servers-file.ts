import { join } from "node:path";
import { ROOT, scratchFolder } from "../support/scratch";

export const published = (name) =>
  join(ROOT, `node_modules/@modelcontextprotocol/server-${name}/dist/index.js`);
export const EVERYTHING = published("everything");

export const saved = (content, name = "servers.json") =>
  join(scratchFolder({ [name]: content }), name);
export const fileOf = (mcpServers) => saved(JSON.stringify({ mcpServers }));
export const envWith = (servers) => ({
  PATCHBAY_MCP_SERVERS: fileOf(servers),
  PATCHBAY_START_TIMEOUT_MS: "30000",
});
