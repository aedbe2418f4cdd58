import { setTimeout as sleep } from "node:timers/promises";
import {
  Client,
  ProtocolError,
  type RequestOptions,
  SdkHttpError,
  type Tool,
} from "@modelcontextprotocol/client";
import { z } from "zod";
import { PatchbayError } from "../errors";
import { replyTooLarge } from "../http/bounded-fetch";
import type { JsonObject } from "../json";
import type { ProviderScope } from "../scope/provider-scope";
import type { MCPToolResult } from "../tool";
import { toMcpFailure } from "./failures";
import { HttpTransport, type McpAddress, STREAM_ENDED } from "./http-transport";
import { describeProgress, toToolResult } from "./results";
import { type McpCommand, StdioTransport } from "./stdio-transport";

export type McpServer = McpAddress | McpCommand;

/** Looser than the SDK's schema, under which one invalid tool would fail the whole list. */
const ToolPage = z.object({
  tools: z.array(
    z
      .looseObject({
        name: z.string(),
        title: z.string().optional().catch(undefined),
        description: z.string().optional().catch(undefined),
        annotations: z
          .looseObject({ title: z.string().optional().catch(undefined) })
          .optional()
          .catch(undefined),
        inputSchema: z.looseObject({}).catch({ type: "object" }),
      })
      .optional()
      .catch(undefined),
  ),
  nextCursor: z.string().nullish(),
});

const MAX_PAGES = 200;
const FAREWELL_MS = 1_000;

/** The scope's signal is the deadline, so the SDK's own timer is set as far off as a timer goes. */
const NO_TIMEOUT = 2 ** 31 - 1;

/** One run of a server's process, or one session at its address. */
export class McpSession {
  /** The server has ended or has forgotten this session, so a new one is needed. */
  isLost = false;

  private constructor(
    private readonly client: Client,
    private readonly transport: HttpTransport | StdioTransport,
  ) {
    client.onclose = () => {
      this.isLost = true;
    };
  }

  static async open(
    server: McpServer,
    home: ProviderScope,
    signal: AbortSignal,
  ): Promise<McpSession> {
    const attempt = async (mode: "auto" | "legacy"): Promise<McpSession> => {
      const session = new McpSession(
        new Client({ name: "patchbay", version: "1" }, { versionNegotiation: { mode } }),
        "url" in server ? new HttpTransport(server, home) : new StdioTransport(server, home),
      );

      try {
        await session.connect(signal);

        return session;
      } catch (thrown) {
        await session.close();

        if (mode === "legacy" && thrown instanceof ProtocolError) return attempt("auto");
        throw session.explain(thrown, signal);
      }
    };

    // Some older programs hang or exit at a request before the handshake, so that is tried first.
    return attempt("url" in server ? "auto" : "legacy");
  }

  /** Every page. It stops at a cursor that it has seen, and a tool that comes twice counts once. */
  async listTools({ signal, maxReplyBytes }: ProviderScope): Promise<Tool[]> {
    if (!this.client.getServerCapabilities()?.tools) return [];

    const tools = new Map<string, Tool>();
    const cursors = new Set<string>();
    let cursor: string | undefined;
    let size = 0;

    do {
      if (cursor) cursors.add(cursor);

      const page = await this.client
        .request(
          { method: "tools/list", params: cursor ? { cursor } : {} },
          ToolPage,
          within(signal),
        )
        .catch((thrown: unknown) => Promise.reject(this.explain(thrown, signal)));

      size += JSON.stringify(page).length;
      if (size > maxReplyBytes) throw replyTooLarge(maxReplyBytes);
      if (cursors.size === MAX_PAGES) {
        throw new PatchbayError(
          "bad_reply",
          `The MCP server's list of tools has more than ${MAX_PAGES} pages.`,
        );
      }

      for (const tool of page.tools)
        if (tool && !tools.has(tool.name)) tools.set(tool.name, tool as Tool);
      cursor = page.nextCursor ?? undefined;
    } while (cursor && !cursors.has(cursor));

    return [...tools.values()];
  }

  async callTool(
    tool: Tool,
    input: JsonObject,
    { signal, onWrite }: ProviderScope,
    progress: (text: string) => void,
  ): Promise<MCPToolResult> {
    try {
      const result = await this.client.callTool(
        { name: tool.name, arguments: input },
        {
          ...within(signal),
          onprogress: (step) => progress(describeProgress(step)),
          // A result that fails its output schema is still returned, since the work was done.
          toolDefinition: { ...tool, outputSchema: undefined },
        },
      );

      return toToolResult(result);
    } catch (thrown) {
      if (thrown instanceof ProtocolError && !thrown.message.includes(STREAM_ENDED))
        return { content: [{ type: "text", text: thrown.message }], isError: true };

      // Over HTTP, the scope's fetch has noted what became of the request.
      if (this.transport instanceof StdioTransport) onWrite?.("in_doubt");

      throw this.explain(thrown, signal);
    }
  }

  /** Never rejects. */
  async close(): Promise<void> {
    if (this.transport instanceof HttpTransport && !this.isLost) {
      await Promise.race([
        this.transport.terminateSession().catch(() => {}),
        sleep(FAREWELL_MS, undefined, { ref: false }),
      ]);
    }

    await Promise.allSettled([this.client.close(), this.transport.close()]);
  }

  /** Not every step of the SDK's negotiation follows the signal, but each ends with the transport. */
  private async connect(signal: AbortSignal): Promise<void> {
    const hangUp = (): void => void this.transport.close();

    signal.throwIfAborted();
    signal.addEventListener("abort", hangUp);

    try {
      await this.client.connect(this.transport, within(signal));
    } finally {
      signal.removeEventListener("abort", hangUp);
    }
  }

  private explain(thrown: unknown, signal: AbortSignal): PatchbayError {
    if (signal.aborted) return toMcpFailure(signal.reason);
    if (this.transport instanceof StdioTransport)
      return this.transport.failure ?? toMcpFailure(thrown);

    // The protocol asks for 404 when a session is unknown. Many servers answer 400.
    if (this.transport.sessionId && thrown instanceof SdkHttpError)
      this.isLost ||= [400, 404].includes(thrown.status);

    return toMcpFailure(thrown);
  }
}

function within(signal: AbortSignal): RequestOptions {
  return { signal, timeout: NO_TIMEOUT };
}
