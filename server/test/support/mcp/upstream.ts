import { createMcpHandler, Server } from "@modelcontextprotocol/server";
import { startService } from "../service";

export const upstreamTool = (name, rest = {}) => ({
  name,
  description: `The tool ${name}.`,
  inputSchema: { type: "object" },
  ...rest,
});

export const READ_ONLY = { annotations: { readOnlyHint: true } };

/**
 * An MCP server of the 2025 era, with sessions, written out so that a test can make it misbehave.
 * `intercept(message, request)` may wait, or answer in its place. A call answers with its own parameters.
 */
export function startUpstream(tools, intercept) {
  const upstream = { tools, intercept, sessions: new Set(), opened: 0, calls: [], methods: [] };

  const service = startService(async (request) => {
    const session = request.headers["mcp-session-id"];
    if (request.method === "DELETE") return { closed: upstream.sessions.delete(session) };

    const message = JSON.parse(request.text);
    const { id, method, params } = message;
    const answer = (result, init) => Response.json({ jsonrpc: "2.0", id, result }, init);

    if (method !== "initialize" && !upstream.sessions.has(session))
      return new Response("No such session", { status: session ? 404 : 400 });

    upstream.methods.push(method);
    if (method === "tools/call") upstream.calls.push(params);

    const own = await upstream.intercept?.(message, request);
    if (own) return own instanceof Response ? own : answer(own);

    if (method === "initialize") {
      const fresh = `session-${++upstream.opened}`;
      upstream.sessions.add(fresh);

      return answer(
        {
          protocolVersion: "2025-06-18",
          capabilities: { tools: {} },
          serverInfo: { name: "upstream", version: "1" },
        },
        { headers: { "mcp-session-id": fresh } },
      );
    }

    if (method === "tools/list") return answer({ tools: upstream.tools });
    if (method !== "tools/call") return new Response(null, { status: 202 });

    const text = JSON.stringify({ name: params.name, input: params.arguments });

    return answer({ content: [{ type: "text", text }] });
  });

  const { url, requests, stop } = service;

  return Object.assign(upstream, { url: `${url}/mcp`, requests, [Symbol.dispose]: stop });
}

/** The official SDK's server, which here speaks 2026-07-28 alone. */
export function startModernUpstream(tools) {
  const handler = createMcpHandler(
    () => {
      const server = new Server({ name: "modern", version: "1" }, { capabilities: { tools: {} } });

      server.setRequestHandler("tools/list", () => ({ tools }));
      server.setRequestHandler("tools/call", ({ params }) => ({
        content: [
          { type: "text", text: JSON.stringify({ name: params.name, input: params.arguments }) },
        ],
      }));

      return server;
    },
    { legacy: "reject" },
  );

  return startService(({ url, method, headers, text }) =>
    handler.fetch(new Request(url, { method, headers, body: text || undefined })),
  );
}
