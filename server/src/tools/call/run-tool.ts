import { notConnected } from "../../accounts/accounts";
import type { Bounds } from "../../accounts/confine";
import { runProviderCode } from "../../accounts/provider-code";
import type { MCPToolResult } from "../../job-provider";
import { ask } from "../../lib/ask";
import { type ErrorBody, PatchbayError } from "../../lib/errors";
import type { CallRow } from "../../platform/schema/calls";
import type { ToolsContext } from "../context";
import type { SceneTool, Toolset } from "../toolset";
import { textOf } from "./cap";
import { failure, type Outcome } from "./outcome";
import type { Prepared } from "./prepare";
import { readResult } from "./read-result";
import { redactResult } from "./redact";
import { WriteWatch } from "./write-watch";

/** A call whose row says that it is running on this server. */
export interface Running {
  call: CallRow;
  toolset: Toolset;
  tool: SceneTool;
  prepared: Prepared;
}

export interface RunOptions extends Pick<Bounds, "signal" | "ask"> {
  /** Not redacted: a secret may be split between two pieces. */
  onProgress(text: string): void;
}

/** Runs the tool once, within its deadline. What comes back is redacted. */
export async function runTool(
  app: ToolsContext,
  { call, toolset, tool: { declaration }, prepared: { seat, input } }: Running,
  { onProgress, ...controls }: RunOptions,
): Promise<Outcome> {
  const write = declaration.readOnly ? undefined : new WriteWatch();

  const bounds: Bounds = {
    ...controls,
    activity: declaration.name,
    limit: declaration.timeoutMs ? "maxToolTimeoutMs" : "toolTimeoutMs",
    timeoutMs: declaration.timeoutMs,
    supplied: input,
    onWrite: write?.note,
  };

  const failed = (error: ErrorBody, result?: MCPToolResult): Outcome =>
    write ? write.outcomeOf(error, result) : failure(error, result);

  try {
    const request = {
      seat,
      ownerId: call.callerId,
      assets: toolset.assets.get(seat.provider.id) ?? [],
    };

    const returned = await app.connections.use(request, (connection) => {
      if (!connection) throw notConnected(seat.provider);

      return runProviderCode(app, seat, bounds, async ({ config, http, signal }) => {
        const progress = (text: string): void =>
          signal.aborted ? undefined : onProgress(String(text));
        const context = { account: config.account, http, signal, progress, ask };
        const execute = async (): Promise<MCPToolResult> =>
          readResult(await connection.execute(declaration.name, input, context, call));

        return write ? write.watch(execute) : execute();
      });
    });

    const result = redactResult(returned, seat.redactor);
    if (!result.isError) return { status: "succeeded", result };

    const message = textOf(result) || "The tool reported an error.";

    return failed(seat.redactor.error({ code: "tool_error", message, retryable: false }), result);
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError)) throw thrown;

    return failed(thrown.toJSON());
  }
}
