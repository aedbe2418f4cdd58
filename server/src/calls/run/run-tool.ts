import { notConnected } from "../../accounts/accounts";
import type { Binding } from "../../accounts/binding";
import { pinCreatedAsset } from "../../assets/pins";
import { changeScene, findScene } from "../../identity/scene-store";
import type { Asset, MCPToolResult } from "../../job-provider";
import { type ErrorBody, PatchbayError } from "../../lib/errors";
import { ask } from "../../lib/scope/ask";
import type { ToolContext } from "../../lib/typed-tool";
import type { Db } from "../../platform/db/database";
import type { CallRow } from "../../platform/db/schema/calls";
import type { Bounds } from "../../runtime/confine";
import type { Connection } from "../../runtime/connections/connection";
import type { Prepared } from "../../tools/arguments/prepare";
import { hasChanged, toolChanged } from "../../tools/changes/fingerprints";
import type { SceneTool, Toolset } from "../../tools/toolset/toolset";
import type { CallsContext } from "../context";
import { textOf } from "../results/cap";
import { parseResult } from "../results/parse-result";
import { redactResult } from "../results/redact";
import { keepScreenshot } from "../screens";
import { applyFormatError } from "./format-error";
import { failure, type Outcome } from "./outcome";
import { WriteTracker } from "./write-tracker";

/** A call that is running on this server. */
export interface Running {
  call: CallRow;

  toolset: Toolset;
  tool: SceneTool;
  prepared: Prepared;
  /** Runs just before the tool, once that is known to be the one that was approved. */
  onConfirmed?(): Promise<void>;
}

interface RunOptions extends Pick<Bounds, "signal" | "ask"> {
  /** Not redacted: a secret may be split between two pieces. */
  onProgress(text: string): void;
}

/** Runs the tool once, within its deadline. What comes back is redacted. */
export async function runTool(
  app: CallsContext,
  { call, toolset, tool, prepared: { binding, input }, onConfirmed }: Running,
  { onProgress, ...controls }: RunOptions,
): Promise<Outcome> {
  const { declaration } = tool;
  const write = declaration.readOnly ? undefined : new WriteTracker();

  const bounds: Bounds = {
    ...controls,
    activity: declaration.name,
    limit: declaration.timeoutMs ? "maxToolTimeoutMs" : "toolTimeoutMs",
    timeoutMs: declaration.timeoutMs,
    supplied: input,
    onWrite: write?.note,
    call: {
      saveAsset: (asset) => pinCreatedAsset(app, binding, call.sceneId, asset),
      keepScreenshot: (jpeg) => keepScreenshot(app, call.id, jpeg),
    },
  };

  const failed = (error: ErrorBody, result?: MCPToolResult): Outcome =>
    write ? write.outcomeOf(error, result) : failure(error, result);

  try {
    const request = {
      binding,
      ownerId: call.callerId,
      assets: toolset.assets.get(binding.provider.id) ?? [],
    };

    const returned = await app.runtime.connections.use(request, (connection) => {
      if (!connection) throw notConnected(binding.provider);

      return app.runtime.run(binding, bounds, async ({ config, http, signal }) => {
        if (connection.mayChange?.(declaration.name)) await connection.refresh?.();
        await refuseChanged(app.db, { call, tool }, binding, connection);
        await onConfirmed?.();

        const progress = (text: string): void =>
          signal.aborted ? undefined : onProgress(String(text));
        const pinned = pinnedLookup(request.assets, config.accountId);
        const context = { account: config.account, pinned, http, signal, progress, ask };
        const execute = async (): Promise<MCPToolResult> =>
          parseResult(await connection.execute(declaration.name, input, context, call));

        return write ? write.watch(execute) : execute();
      });
    });

    const result = redactResult(returned, binding.redactor);
    if (!result.isError) return { status: "succeeded", result };

    const message = textOf(result) || "The tool reported an error.";

    return failed(
      binding.redactor.error({ code: "tool_error", message, retryable: false }),
      result,
    );
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError)) throw thrown;

    return applyFormatError(
      binding.provider,
      failed(thrown.toJSON()),
      binding.redactor.json(input),
    );
  }
}

/** It returns copies, since the toolset's own assets serve later calls too. */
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

/** A toolset is cached, so the service may have changed a tool since policy or a person allowed it. */
async function refuseChanged(
  db: Db,
  { call, tool }: Pick<Running, "call" | "tool">,
  binding: Binding,
  connection: Connection,
): Promise<void> {
  // Only an approved, remembered or reviewed tool must stay the same. Others may differ between connections.
  const mustBeUnchanged =
    call.decidedBy || tool.isRemembered || connection.mayChange?.(tool.declaration.name);
  if (!mustBeUnchanged || !hasChanged(tool, binding, connection)) return;

  // A new revision has every server build the organisation's toolsets again.
  const scene = await findScene(db, call.sceneId);
  if (scene) await changeScene(db, scene, "org", async () => {});

  throw toolChanged(tool);
}
