import { and, eq, sql } from "drizzle-orm";
import type { PgUpdateSetSource } from "drizzle-orm/pg-core";
import { requirePerson } from "../identity/access";
import type { Caller } from "../identity/callers";
import { announceCall } from "../identity/scene-events";
import type { Scene } from "../identity/scene-store";
import { findToken } from "../identity/tokens";
import { PatchbayError, quote } from "../lib/errors";
import { type CallRow, calls } from "../platform/schema/calls";
import { refuseDenied } from "./call/apply-policy";
import { announceEnd, finishCall } from "./call/call-log";
import { type Frozen, runAndRecord } from "./call/call-tool";
import { findTool } from "./call/find-tool";
import { failure } from "./call/outcome";
import { resolveAssets } from "./call/resolve-assets";
import { type CallView, openCall, toCallView } from "./calls";
import type { ToolsContext } from "./context";

export interface Verdict {
  decision: "approve" | "deny";
  /** Passed on to whoever made the call. */
  reason?: string;
}

/** Settles a waiting call. An approved one runs once, with its frozen arguments and account. */
export async function decideCall(
  app: ToolsContext,
  caller: Caller,
  callId: string,
  verdict: Verdict,
): Promise<CallView> {
  const { call, scene } = await openCall(app, caller, callId);
  requirePerson(caller, "approve or deny calls");

  if (verdict.decision === "deny") {
    const denied = await endWait(app, caller, callId, {
      ...failure(denial(verdict.reason).toJSON()),
      finishedAt: sql`now()`,
    });
    announceEnd(app, denied);

    return toCallView(denied);
  }

  if (!call.sealedInput) throw notWaiting(callId);

  const frozen = app.keyring.open<Frozen>(call.id, call.sealedInput);
  const running = await endWait(app, caller, callId, {
    status: "running",
    serverId: app.serverId,
    startedAt: sql`now()`,
  });

  try {
    return toCallView(await runFrozen(app, scene, running, frozen));
  } catch (thrown) {
    if (!(thrown instanceof PatchbayError)) throw thrown;

    return toCallView(await finishCall(app, callId, failure(thrown.toJSON())));
  }
}

/** Of several people who decide at once, on any servers, this succeeds for one. */
async function endWait(
  app: ToolsContext,
  caller: Caller,
  callId: string,
  state: PgUpdateSetSource<typeof calls>,
): Promise<CallRow> {
  const [row] = await app.db
    .update(calls)
    .set({ ...state, decidedBy: caller.id, sealedInput: null })
    .where(and(eq(calls.id, callId), eq(calls.status, "awaiting_approval")))
    .returning();

  if (!row) throw notWaiting(callId);

  return row;
}

function notWaiting(callId: string): PatchbayError {
  return new PatchbayError("conflict", "This call is not waiting for approval.", {
    suggestion: `GET /api/calls/${callId} shows what became of it.`,
  });
}

/** The scene may have changed while the call waited. It never moves to another account. */
async function runFrozen(
  app: ToolsContext,
  scene: Scene,
  call: CallRow,
  { input, settings }: Frozen,
): Promise<CallRow> {
  const toolset = await app.toolsets.get(scene);
  const tool = findTool(toolset, call.tool);
  refuseDenied(tool);

  const token = call.callerKind === "agent" ? await findToken(app.db, call.callerId) : undefined;
  if (token && (token.status !== "active" || (token.readOnly && !call.readOnly))) {
    throw new PatchbayError("denied", "The token that made this call may no longer make it.");
  }

  const seat = tool.seats.find(({ account }) => (account?.id ?? null) === call.accountId);
  if (!seat) {
    throw new PatchbayError(
      "not_connected",
      `The account ${quote(call.accountName ?? "")} was removed while this call waited.`,
    );
  }

  if (settings !== seat.account?.settings) {
    throw new PatchbayError(
      "conflict",
      "The account's settings were changed while this call waited, so it might act on something else.",
      {
        suggestion: "Make the call again.",
      },
    );
  }

  // An asset may have been unpinned, or the scene made "pinned only".
  resolveAssets(toolset, tool, input, {
    accountId: seat.account?.id,
    pinnedOnly: toolset.pinnedOnly,
  });

  announceCall(app, call);

  return runAndRecord(app, call, toolset, tool, { seat, input, assets: call.assets });
}

function denial(reason: string | undefined): PatchbayError {
  return new PatchbayError(
    "denied",
    reason ? `A person denied this call: ${reason}` : "A person denied this call.",
    {
      suggestion: "Do not repeat it unless they ask you to.",
    },
  );
}
