import { sql } from "drizzle-orm";
import { openScene } from "../access/authorize";
import type { Caller } from "../identity/callers";
import { findScene, type Scene } from "../identity/scene-store";
import { notFound, PatchbayError } from "../lib/errors";
import { isOutage } from "../platform/db/outage";
import type { CallRow } from "../platform/db/schema/calls";
import { newId } from "../platform/ids";
import { type Prepared, prepare } from "../tools/arguments/prepare";
import { needsApproval, refuseDenied, refuseReadOnly } from "../tools/policy/enforce";
import { findTool } from "../tools/toolset/find-tool";
import type { SceneTool, Toolset } from "../tools/toolset/toolset";
import type { ToolsContext } from "./context";
import {
  type Actor,
  announceChange,
  findEarlierCall,
  hashRequest,
  inMs,
  insertCall,
  type NewCall,
  whileRunningOrGone,
} from "./log/call-store";
import { type CallView, toCallView } from "./log/read";
import { UnstoredCall } from "./log/unstored-call";
import { takeBackCall } from "./rollback";
import { inOwnWords } from "./run/format-error";
import { failure } from "./run/outcome";
import { type CallControls, runCall } from "./run/run-call";

export interface CallRequest extends CallControls {
  name: string;
  input: unknown;
  idempotencyKey?: string;
  /** The model's own id for the call, in a chat. */
  toolCallId?: string;
}

/** What a waiting call keeps, encrypted, so that what runs is what was asked. */
export interface Frozen extends Pick<Prepared, "input"> {
  settings?: string;
  fingerprints: string[];
}

/** The way in for a person or an agent. */
export async function callTool(
  app: ToolsContext,
  { caller, sceneId, ...request }: CallRequest & { caller: Caller; sceneId: string },
): Promise<CallView> {
  const scene = await openScene(app, caller, sceneId);

  return toCallView(await callInScene(app, scene, caller, request));
}

/**
 * The one call path, for an actor that has been authorized:
 * find tool → coerce and validate → resolve assets and account → policy → run → redact → cap → record.
 *
 * It returns when the call ends or waits for a person. It throws only for an unknown tool, a misused
 * idempotency key, a write by a read-only token, a share that is used up, and a call cancelled
 * before it had a row.
 */
export async function callInScene(
  app: ToolsContext,
  scene: Scene,
  actor: Actor,
  request: CallRequest,
): Promise<CallRow> {
  const { name, idempotencyKey } = request;
  const requestHash = idempotencyKey && hashRequest(name, request.input);
  const identity = { sceneId: scene.id, callerId: actor.id, idempotencyKey, requestHash };

  // A repeat gets the first answer, even if the tool has gone since.
  const earlier = await findEarlierCall(app.db, identity);
  const repeated = earlier && (await awaitEarlier(app, earlier));
  if (repeated) return repeated;

  const toolset = await app.toolsets.get(scene);
  const tool = findTool(toolset, name);
  refuseReadOnly(tool, actor);

  request.signal?.throwIfAborted();

  const prepared = tryToPrepare(app, toolset, tool, request.input, actor);

  // Before the row, so that a refusal leaves the idempotency key free for the next attempt.
  using _place =
    prepared instanceof PatchbayError || needsApproval(tool, actor)
      ? undefined
      : await app.shares.forCall(
          { orgId: scene.orgId, account: prepared.binding.account?.id ?? tool.provider.id },
          request.signal,
        );

  const id = newId("call");
  const known = {
    id,
    sceneId: scene.id,
    callerId: actor.id,
    callerKind: actor.kind,
    personId: actor.kind === "person" ? actor.id : actor.personId,
    provider: tool.provider.id,
    tool: name,
    readOnly: tool.declaration.readOnly === true,
  };

  if (!(prepared instanceof PatchbayError) && !idempotencyKey && needsNoRowYet(tool, actor)) {
    const unstored = new UnstoredCall(app, { ...known, ...shownOf(prepared) });

    return await runCall(app, { call: unstored.row, unstored, toolset, tool, prepared }, request);
  }

  const mustWait = !(prepared instanceof PatchbayError) && needsApproval(tool, actor);

  // One that waits is no server's, and holding it would stand in the way of its approval.
  using _hold = mustWait ? undefined : app.holds.take(id);

  const call = await insertCall(app.db, {
    ...known,
    ...identity,
    chatId: actor.kind === "chat" ? actor.id : undefined,
    toolCallId: request.toolCallId,
    ...(prepared instanceof PatchbayError
      ? refusedState(toolset, tool, request.input, prepared)
      : acceptedState(app, id, tool, prepared, mustWait)),
  }).catch((thrown: unknown) => {
    if (isOutage(thrown)) takeBackCall(app, id);
    throw thrown;
  });

  // Another request took the key a moment ago. Starting again finds its call.
  if (!call) return callInScene(app, scene, actor, request);

  await announceChange(app, call);
  if (prepared instanceof PatchbayError || call.status !== "running") return call;

  return await runCall(app, { call, toolset, tool, prepared }, request);
}

/** Gives nothing for a call that was taken back, and throws for one that went with its scene. */
async function awaitEarlier(app: ToolsContext, earlier: CallRow): Promise<CallRow | undefined> {
  const call = await whileRunningOrGone(app, earlier);
  if (!call && !(await findScene(app.db, earlier.sceneId))) throw notFound("call", earlier.id);

  return call;
}

/** A write is recorded before it runs, and a chat's events are made from the row. */
function needsNoRowYet(tool: SceneTool, actor: Actor): boolean {
  return tool.declaration.readOnly === true && actor.kind !== "chat" && !needsApproval(tool, actor);
}

function shownOf({
  binding,
  input,
  assets,
}: Prepared): Pick<CallRow, "assets" | "input" | "accountId" | "accountName"> {
  return {
    assets,
    input: binding.redactor.json(input),
    accountId: binding.account?.id ?? null,
    accountName: binding.account?.name ?? null,
  };
}

function tryToPrepare(
  app: ToolsContext,
  toolset: Toolset,
  tool: SceneTool,
  input: unknown,
  actor: Actor,
): Prepared | PatchbayError {
  try {
    refuseDenied(tool);

    return prepare(app, toolset, tool, input, actor.kind === "person");
  } catch (thrown) {
    if (thrown instanceof PatchbayError) return thrown;
    throw thrown;
  }
}

type State = Partial<NewCall> & Pick<NewCall, "input" | "status">;

function refusedState(
  toolset: Toolset,
  tool: SceneTool,
  input: unknown,
  error: PatchbayError,
): State {
  // No account was settled on, so the secrets of all of them are looked for.
  const redactors = [toolset.redactor, ...tool.bindings.map(({ redactor }) => redactor)];

  const shown = redactors.reduce((clean, redactor) => redactor.json(clean), input ?? {});
  const outcome = failure(redactors.reduce((clean, each) => each.error(clean), error.toJSON()));

  return {
    input: shown,
    ...inOwnWords(tool.provider, outcome, shown),
    finishedAt: sql`now()`,
  };
}

function acceptedState(
  app: ToolsContext,
  callId: string,
  { fingerprints, change }: SceneTool,
  prepared: Prepared,
  mustWait: boolean,
): State {
  const { binding, input } = prepared;
  const shown = shownOf(prepared);

  return mustWait
    ? {
        ...shown,
        status: "awaiting_approval",
        toolChange: change,
        expiresAt: inMs(app.config.limits.approvalTimeoutMs),
        sealedInput: app.keyring.seal(callId, {
          input,
          settings: binding.account?.settings,
          fingerprints,
        } satisfies Frozen),
      }
    : { ...shown, status: "running", serverId: app.serverId, startedAt: sql`now()` };
}
