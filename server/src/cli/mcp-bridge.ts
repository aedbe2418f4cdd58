/** `patchbay mcp`: relays messages of any MCP revision between a client's stdio and `/mcp`. */
import { PassThrough } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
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
import { messageOf, setupError } from "../lib/errors";
import { isMalformed } from "../lib/mcp/malformed";
import { checkToken, findServer } from "./find-server";

const POLL_MS = 20;
const NEWLINE = 0x0a;

interface OpenRequest {
  request: JSONRPCRequest;
  stream: AbortController;
}

export async function bridgeCommand(options: { url?: string; token?: string }): Promise<void> {
  const url = findServer(options.url);
  const token = options.token || process.env.PATCHBAY_TOKEN;
  if (!token) throw setupError("Give a scene token in PATCHBAY_TOKEN, or with --token.");
  checkToken(token);

  // The transport would close as soon as its input ended, with answers still to come.
  const input = new PassThrough();
  const client = new StdioServerTransport(input);
  const server = new StreamableHTTPClientTransport(new URL("/mcp", url), {
    requestInit: { headers: { authorization: `Bearer ${token}` } },
  });
  const open = new Map<unknown, OpenRequest>();
  let unsentNotices = 0;
  let writing = Promise.resolve();

  const report = (thrown: unknown): void => console.error(`patchbay: ${messageOf(thrown)}`);

  /** One at a time, since each write that waits for a slow reader adds listeners to the stream. */
  function tell(message: JSONRPCMessage): void {
    writing = writing.then(() => client.send(message)).catch(report);
  }

  /** Answers a request with an error, since the client would otherwise wait for ever. */
  function fail(id: RequestId, cause: string): void {
    if (open.delete(id))
      tell({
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
        fail(
          message.id,
          "the connection ended before the answer. If it was a write, it may have happened.",
        );

      server
        .send(message, { requestSignal: stream.signal, onRequestStreamEnd })
        .catch((thrown: unknown) =>
          fail(
            message.id,
            isMalformed(thrown) ? "its answer is not an MCP message." : messageOf(thrown),
          ),
        );

      return;
    }

    const isCancellation = "method" in message && message.method === "notifications/cancelled";
    const givenUp = isCancellation ? open.get(message.params?.requestId) : undefined;
    open.delete(givenUp?.request.id);

    // Over HTTP, MCP 2026-07-28 cancels a request by closing its stream.
    if (givenUp?.request.params?._meta?.[PROTOCOL_VERSION_META_KEY]) givenUp.stream.abort();
    else void notify(message);
  }

  async function notify(message: JSONRPCMessage): Promise<void> {
    unsentNotices++;
    await server.send(message).catch(report);
    unsentNotices--;
  }

  /** A subscription has no answer to wait for. */
  function isBusy(): boolean {
    return (
      unsentNotices > 0 ||
      open.values().some(({ request }) => request.method !== "subscriptions/listen")
    );
  }

  async function serveInput(): Promise<void> {
    await copyLines(process.stdin, input);

    do await sleep(POLL_MS);
    while (isBusy());

    // The process exits next, which would cut off output that a slow reader has not read yet.
    await writing;
    await new Promise((resolve) => process.stdout.write("", resolve));
  }

  server.onmessage = (message): void => {
    if ("result" in message && open.get(message.id)?.request.method === "initialize")
      server.setProtocolVersion(String(message.result.protocolVersion));
    if (!("method" in message)) open.delete(message.id);

    tell(message);
  };

  client.onmessage = forward;
  client.onerror = (thrown): void =>
    report(
      isMalformed(thrown) ? "A line of input is not a JSON-RPC message, and was skipped." : thrown,
    );

  // It closes when nobody reads the output any more.
  const closed = new Promise<void>((resolve) => {
    client.onclose = resolve;
  });

  await Promise.all([server.start(), client.start()]);
  await Promise.race([serveInput(), closed]);
  await server.close();
}

/** Leaves `to` open, and ends a last line that has no line break. */
async function copyLines(from: AsyncIterable<Buffer>, to: PassThrough): Promise<void> {
  let last: number | undefined = NEWLINE;

  for await (const chunk of from) {
    to.write(chunk);
    last = chunk.at(-1);
  }

  if (last !== NEWLINE) to.write("\n");
}
