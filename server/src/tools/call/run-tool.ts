import { notConnected } from "../../accounts/accounts";
import type { Bounds } from "../../accounts/confine";
import type { Connection } from "../../accounts/connections/connection";
import { runProviderCode, type Seat } from "../../accounts/provider-code";
import { saveMadeAsset } from "../../assets/pins";
import { changeScene, findScene } from "../../identity/scene-store";
import type { Asset, MCPToolResult } from "../../job-provider";
import { ask } from "../../lib/ask";
import { type ErrorBody, PatchbayError } from "../../lib/errors";
import type { ToolContext } from "../../lib/typed-tool";
import type { CallRow } from "../../platform/schema/calls";
import type { ToolsContext } from "../context";
import { keepScreenshot } from "../screenshots";
import { hasChanged, toolChanged } from "../tool-changes";
import type { SceneTool, Toolset } from "../toolset";
import { textOf } from "./cap";
import { failure, type Outcome } from "./outcome";
import { inOwnWords } from "./own-words";
import type { Prepared } from "./prepare";
import { readResult } from "./read-result";
import { redactResult } from "./redact";
import type { UnstoredCall } from "./unstored-call";
import { WriteWatch } from "./write-watch";

/** A call that is running on this server. */
export interface Running {
  call: CallRow;
  /** Set when it began with no row. */
  unstored?: UnstoredCall;
  toolset: Toolset;
  tool: SceneTool;
  prepared: Prepared;
  /** Runs just before the tool, once that is known to be the one that was approved. */
  onConfirmed?(): Promise<void>;
}

export interface RunOptions extends Pick<Bounds, "signal" | "ask"> {
  /** Not redacted: a secret may be split between two pieces. */
  onProgress(text: string): void;
}

/** Runs the tool once, within its deadline. What comes back is redacted. */
export async function runTool(
  app: ToolsContext,
  { call, unstored, toolset, tool, prepared: { seat, input }, onConfirmed }: Running,
  { onProgress, ...controls }: RunOptions,
): Promise<Outcome> {
  const { declaration } = tool;
  const write = declaration.readOnly ? undefined : new WriteWatch();

  const bounds: Bounds = {
    ...controls,
    activity: declaration.name,
    limit: declaration.timeoutMs ? "maxToolTimeoutMs" : "toolTimeoutMs",
    timeoutMs: declaration.timeoutMs,
    supplied: input,
    onWrite: write?.note,
    call: {
      saveAsset: (asset) => saveMadeAsset(app, seat, call.sceneId, asset),
      async keepScreenshot(jpeg): Promise<void> {
        await unstored?.store();
        await keepScreenshot(app, call.id, jpeg);
      },
    },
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
        if (connection.mayChange?.(declaration.name)) await connection.refresh?.();
        await refuseChanged(app, { call, tool }, seat, connection);
        await onConfirmed?.();

        const progress = (text: string): void =>
          signal.aborted ? undefined : onProgress(String(text));
        const pinned = pinnedLookup(request.assets, config.accountId);
        const context = { account: config.account, pinned, http, signal, progress, ask };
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

    return inOwnWords(seat.provider, failed(thrown.toJSON()), seat.redactor.json(input));
  }
}

/** It gives copies, since the toolset's own assets serve later calls too. */
function pinnedLookup(assets: Asset[], accountId: string | undefined): ToolContext["pinned"] {
  return (type, externalId) =>
    structuredClone(
      assets.find(
        (asset) =>
          asset.type === type &&
          asset.external_id === externalId &&
          (!asset.accountId || asset.accountId === accountId),
      ),
    );
}

/** A toolset is kept, so the service may have changed a tool since policy or a person passed it. */
async function refuseChanged(
  app: ToolsContext,
  { call, tool }: Pick<Running, "call" | "tool">,
  seat: Seat,
  connection: Connection,
): Promise<void> {
  // Other tools may differ from one connection to the next, and nobody has vouched for their words.
  const isVouchedFor =
    call.decidedBy || tool.isRemembered || connection.mayChange?.(tool.declaration.name);
  if (!isVouchedFor || !hasChanged(tool, seat, connection)) return;

  // A new revision has every server build the organisation's toolsets again.
  const scene = await findScene(app.db, call.sceneId);
  if (scene) await changeScene(app.db, scene, "org", async () => {});

  throw toolChanged(tool);
}
