import { and, eq, gt, sql } from "drizzle-orm";
import { type OpenScene, requireOwner } from "../access/authorize";
import { findToken } from "../access/tokens";
import { type Caller, requirePerson } from "../identity/callers";
import type { Scene } from "../identity/scene-store";
import { invalidField, PatchbayError, quote } from "../lib/errors";
import { isOutage } from "../platform/db/outage";
import { type CallRow, calls } from "../platform/db/schema/calls";
import { resolveAssets } from "../tools/arguments/resolve-assets";
import { toolChanged } from "../tools/changes/fingerprints";
import { refuseDenied } from "../tools/policy/enforce";
import { allowAlways } from "../tools/policy/rules";
import { findTool } from "../tools/toolset/find-tool";
import type { FrozenCall } from "./call-tool";
import type { CallsContext } from "./context";
import { ended, NOT_WAITING } from "./log/call-store";
import { type CallView, openCall, toCallView } from "./log/read";
import { rollBackApproval } from "./rollback";
import { failure, internalFailure } from "./run/outcome";
import { finishCall, runCall } from "./run/run-call";
import type { Running } from "./run/run-tool";

export interface Verdict {
  decision: "approve" | "deny";
  /** Passed on to whoever made the call. */
  reason?: string;
  /** Also allows the tool in this scene from now on. */
  always?: boolean;
}

/** Approves or denies a waiting call. An approved one runs once, with its frozen arguments and account. */
export async function decideCall(
  app: CallsContext,
  caller: Caller,
  callId: string,
  verdict: Verdict,
): Promise<CallView> {
  const { call, scene } = await openCall(app, caller, callId);
  requirePerson(caller, "approve or deny calls");

  if (verdict.always) refuseAlways(scene, verdict);

  if (verdict.decision === "deny") {
    const denied = await endWait(
      app,
      caller,
      call,
      ended(failure(denial(verdict.reason).toJSON())),
    );

    return toCallView(denied);
  }

  // One approval at a time here, so that rolling one back cannot undo another.
  if (!call.sealedInput || app.inFlight.has(call.id)) throw notWaiting(call);
  using _inFlight = app.inFlight.track(call.id);

  // Before the wait is ended, so that a refused call can be approved again.
  using _permit = await app.concurrency.forCall({
    orgId: scene.orgId,
    account: call.accountId ?? call.provider,
  });

  const frozen = app.keyring.open<FrozenCall>(call.id, call.sealedInput);
  const rollBack = (thrown: unknown): never => {
    if (isOutage(thrown)) rollBackApproval(app, call);
    throw thrown;
  };

  const running = await endWait(app, caller, call, {
    status: "running",
    serverId: app.serverId,
    startedAt: new Date(),
  }).catch(rollBack);

  try {
    const restored = await restore(app, scene, running, frozen).catch(rollBack);

    // The toolset may be behind the service, and a rule for a past version would pass to the next.
    const onConfirmed = verdict.always
      ? (): Promise<void> => allowAlways(app.db, scene, restored.tool)
      : undefined;

    return toCallView(await runCall(app, { ...restored, onConfirmed }));
  } catch (thrown) {
    // The approval is being rolled back, or the outcome is waiting to be recorded.
    if (isOutage(thrown)) throw thrown;

    // Whatever went wrong, a row left as running would block its chat for as long as this server lives.
    if (thrown instanceof PatchbayError)
      return toCallView(await finishCall(app, running, failure(thrown.toJSON())));

    await finishCall(app, running, internalFailure(call));
    throw thrown;
  }
}

function refuseAlways(scene: OpenScene, { decision }: Verdict): void {
  if (decision === "deny") {
    throw invalidField(
      "always",
      "always goes with approve alone.",
      "To deny a tool for good, set a policy rule.",
    );
  }

  requireOwner(scene, "always allow a tool");
}

/** Of several people who decide at once, on any servers, this succeeds for one. */
async function endWait(
  app: Pick<CallsContext, "store">,
  caller: Caller,
  call: CallRow,
  state: Partial<CallRow>,
): Promise<CallRow> {
  const row = await app.store.update(
    call.id,
    { ...NOT_WAITING, ...state, decidedBy: caller.id },
    and(eq(calls.status, "awaiting_approval"), gt(calls.expiresAt, sql`now()`)),
  );

  if (!row) throw notWaiting(call);

  return row;
}

function notWaiting({ id, error, expiresAt }: CallRow): PatchbayError {
  if (error?.code === "expired" || (expiresAt && expiresAt <= new Date()))
    return new PatchbayError("expired", "The time to decide on this call has passed.");

  return new PatchbayError("conflict", "This call is not waiting for approval.", {
    suggestion: `GET /api/calls/${id} shows what became of it.`,
  });
}

/** The scene may have changed while the call waited. It never moves to another account. */
async function restore(
  app: Pick<CallsContext, "db" | "toolsets">,
  scene: Scene,
  call: CallRow,
  { input, settings, fingerprints }: FrozenCall,
): Promise<Running> {
  const toolset = await app.toolsets.get(scene);
  const tool = findTool(toolset, call.tool);
  refuseDenied(tool);

  const token = call.callerKind === "agent" ? await findToken(app.db, call.callerId) : undefined;
  if (token && (token.status !== "active" || (token.readOnly && !call.readOnly))) {
    throw new PatchbayError("denied", "The token that made this call may no longer make it.");
  }

  const binding = tool.bindings.find(({ account }) => (account?.id ?? null) === call.accountId);
  if (!binding) {
    throw new PatchbayError(
      "not_connected",
      `The account ${quote(call.accountName ?? "")} was removed while this call waited.`,
    );
  }

  if (settings !== binding.account?.settings) {
    throw new PatchbayError(
      "conflict",
      "The account's settings were changed while this call waited, so it might act on something else.",
      {
        suggestion: "Make the call again.",
      },
    );
  }

  // The person approved the tool as it was then, and it may run only as that.
  const unchanged = tool.fingerprints.filter((each) => fingerprints.includes(each));
  if (unchanged.length === 0) throw toolChanged(tool);

  // An asset may have been unpinned, or the scene made "pinned only".
  resolveAssets(toolset, tool, input, {
    accountId: binding.account?.id,
    pinnedOnly: toolset.pinnedOnly,
  });

  return {
    call,
    toolset,
    tool: { ...tool, fingerprints: unchanged },
    prepared: { binding, input, assets: call.assets },
  };
}

function denial(reason: string | undefined): PatchbayError {
  return new PatchbayError(
    "denied",
    reason
      ? `A person denied this call: ${/[.!?]$/.test(reason) ? reason : `${reason}.`}`
      : "A person denied this call.",
    {
      suggestion: "Do not repeat it unless they ask you to.",
    },
  );
}
