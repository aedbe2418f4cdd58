/** Set-up instructions for each MCP client. */

export interface McpClient {
  name: string;
  /** It connects from its vendor's servers, not from the person's machine. */
  isHosted?: boolean;
  /** Where the text goes. Backticks mark code. */
  where: string;
  /** How its sign-in begins. Without this it needs a token. */
  signIn?: string;
  takesToken: boolean;
  heading: string;
  text(url: string, token?: string): string;
}

const json = (value: object): string => JSON.stringify(value, null, 2);

const headersOf = (token?: string): object | undefined =>
  token ? { Authorization: `Bearer ${token}` } : undefined;

export const MCP_CLIENTS: McpClient[] = [
  {
    name: "Claude Code",
    where: "Run this in a terminal.",
    signIn: "In Claude Code, enter `/mcp` and choose patchbay to sign in.",
    takesToken: true,
    heading: "Command",
    text: (url, token) =>
      `claude mcp add --transport http patchbay "${url}"${token ? ` --header "Authorization: Bearer ${token}"` : ""}`,
  },
  {
    name: "Claude",
    isHosted: true,
    where: "In Claude, open Connectors, add a custom connector, and give it this address.",
    signIn: "Press Connect beside the new connector.",
    takesToken: false,
    heading: "Address",
    text: (url) => url,
  },
  {
    name: "ChatGPT",
    isHosted: true,
    where:
      "In ChatGPT's settings, under Apps, turn on developer mode. Create an app with this address.",
    signIn: "Choose OAuth as its authentication, and create it.",
    takesToken: false,
    heading: "Address",
    text: (url) => url,
  },
  {
    name: "Cursor",
    where: "Add this to `~/.cursor/mcp.json`.",
    signIn: "Find patchbay among Cursor's MCP servers, and connect it.",
    takesToken: true,
    heading: "mcp.json",
    text: (url, token) => json({ mcpServers: { patchbay: { url, headers: headersOf(token) } } }),
  },
  {
    name: "VS Code",
    where: "Run `MCP: Open User Configuration` from the command palette, and add this.",
    signIn: "Start the server from that file, and let VS Code sign in.",
    takesToken: true,
    heading: "mcp.json",
    text: (url, token) =>
      json({ servers: { patchbay: { type: "http", url, headers: headersOf(token) } } }),
  },
  {
    name: "Desktop app",
    where:
      "For Claude Desktop, or any client that starts a command. Add this to its configuration, with the path to your copy of Patchbay in place of `/path/to/patchbay`.",
    takesToken: true,
    heading: "Configuration",
    text: (url, token) =>
      json({
        mcpServers: {
          patchbay: {
            command: "node",
            args: ["/path/to/patchbay/scripts/patchbay.mjs", "mcp"],
            env: { PATCHBAY_URL: url.replace(/\/mcp$/, ""), PATCHBAY_TOKEN: token },
          },
        },
      }),
  },
];

export function isLoopback(url: string): boolean {
  return /^(127(\.\d+){3}|\[::1\]|(.+\.)?localhost)$/.test(new URL(url).hostname);
}
