import {
  type FetchLike,
  isJSONRPCRequest,
  type JSONRPCMessage,
  StreamableHTTPClientTransport,
  type TransportSendOptions,
} from "@modelcontextprotocol/client";
import { isObject, parseJson } from "../json";
import { currentScope, type ProviderScope } from "../scope/provider-scope";
import { withThrottledProgress } from "./throttled-stream";

/** A server that speaks Streamable HTTP. */
export interface McpAddress {
  url: string;
  headers?: Record<string, string>;
  /** The account's token is for another service, and stays good if this server refuses it. */
  isTokenLent?: boolean;
}

/** Marks the error that stands in for an answer whose stream broke off. No server can forge it. */
export const STREAM_ENDED = crypto.randomUUID();

const HOUSEKEEPING_MS = 30_000;

/** Streamable HTTP through the outbound guard. `home` is the scope in which the connection was opened. */
export class HttpTransport extends StreamableHTTPClientTransport {
  constructor({ url, headers, isTokenLent }: McpAddress, home: ProviderScope) {
    super(new URL(url), { requestInit: { headers }, fetch: scopedFetch(home, isTokenLent) });
  }

  /** By default the SDK waits until the deadline for an answer that can no longer come. */
  override send(
    message: JSONRPCMessage | JSONRPCMessage[],
    options?: TransportSendOptions,
  ): Promise<void> {
    if (!isJSONRPCRequest(message)) return super.send(message, options);

    // The client ignores this when the real answer came first.
    const onRequestStreamEnd = (): void =>
      this.onmessage?.({
        jsonrpc: "2.0",
        id: message.id,
        error: { code: -32000, message: STREAM_ENDED },
      });

    return super.send(message, { onRequestStreamEnd, ...options });
  }
}

/**
 * A call's requests go through its own scope, which has its deadline and watches its write. The
 * rest belong to the connection: a cancellation, for one, is sent when the call's scope has ended.
 */
function scopedFetch(home: ProviderScope, isTokenLent: boolean | undefined): FetchLike {
  return async (url, given = {}) => {
    // Bun's pool cannot be told to close a socket, so one kept there would outlive the connection.
    const init = { ...given, keepalive: false, isTokenLent };
    const isResuming = new Headers(init.headers).has("last-event-id");

    // The long-lived stream for notifications is optional, and would tie up a socket for nothing.
    if (init.method === "GET" && !isResuming) return new Response(null, { status: 405 });

    const body = typeof init.body === "string" ? parseJson(init.body) : undefined;
    const method = isObject(body) ? body.method : undefined;

    if (isResuming || method === "tools/call" || method === "tools/list")
      return withThrottledProgress(
        await (currentScope() ?? home).fetch(url, { ...init, readOnly: method !== "tools/call" }),
      );

    const signals = [AbortSignal.timeout(HOUSEKEEPING_MS), ...(init.signal ? [init.signal] : [])];

    return home.fetch(url, { ...init, readOnly: true, signal: AbortSignal.any(signals) });
  };
}
