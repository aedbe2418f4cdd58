/** `patchbay mcp`: passes messages between a desktop client's stdio and a server's `/mcp`, in either era. */
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import {
  INTERNAL_ERROR,
  isJSONRPCRequest,
  type JSONRPCMessage,
  type JSONRPCRequest,
  PROTOCOL_VERSION_META_KEY,
  type RequestId,
} from "@modelcontextprotocol/server";
import { StdioServerTransport } from "@modelcontextprotocol/server/stdio";
import { messageOf, PatchbayError } from "../lib/errors";
import { checkToken, findServer } from "./find-server";

interface OpenRequest {
  request: JSONRPCRequest;
  stream: AbortController;
}

export async function bridgeCommand(options: { url?: string; token?: string }): Promise<void> {
  const url = findServer(options.url);
  const token = options.token || process.env.PATCHBAY_TOKEN;
  if (!token)
    throw new PatchbayError(
      "invalid_setup",
      "Give a scene token in PATCHBAY_TOKEN, or with --token.",
    );
  checkToken(token);

  const client = new StdioServerTransport();
  const server = new StreamableHTTPClientTransport(new URL("/mcp", url), {
    requestInit: { headers: { authorization: `Bearer ${token}` } },
  });
  const open = new Map<unknown, OpenRequest>();

  /** A request that got no answer would leave the client waiting, with no word of why. */
  function fail(id: RequestId, cause: string): void {
    if (open.delete(id))
      void client.send({
        jsonrpc: "2.0",
        id,
        error: { code: INTERNAL_ERROR, message: `Patchbay at ${url}: ${cause}` },
      });
  }

  function forward(message: JSONRPCMessage): void {
    if (isJSONRPCRequest(message)) {
      const stream = new AbortController();
      open.set(message.id, { request: message, stream });

      const onRequestStreamEnd = (): void =>
        fail(message.id, "the connection ended before the answer. A write may have been made.");

      server
        .send(message, { requestSignal: stream.signal, onRequestStreamEnd })
        .catch((thrown: unknown) => fail(message.id, messageOf(thrown)));

      return;
    }

    const isCancellation = "method" in message && message.method === "notifications/cancelled";
    const givenUp = isCancellation ? open.get(message.params?.requestId) : undefined;
    open.delete(givenUp?.request.id);

    // Over HTTP, the newer era cancels by closing the request's stream.
    if (givenUp?.request.params?._meta?.[PROTOCOL_VERSION_META_KEY]) givenUp.stream.abort();
    else
      server
        .send(message)
        .catch((thrown: unknown) => console.error(`patchbay: ${messageOf(thrown)}`));
  }

  server.onmessage = (message): void => {
    if ("result" in message && open.get(message.id)?.request.method === "initialize")
      server.setProtocolVersion(String(message.result.protocolVersion));
    if (!("method" in message)) open.delete(message.id);

    void client.send(message);
  };

  client.onmessage = forward;
  client.onerror = (error): void => console.error(`patchbay: ${error.message}`);

  const ended = new Promise((resolve) => process.stdin.once("end", resolve).once("close", resolve));
  await Promise.all([server.start(), client.start()]);
  await ended;
  await server.close();
}
