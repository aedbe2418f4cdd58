import { openScene } from "../access/authorize";
import type { Actor, Caller } from "../identity/callers";
import { findScene, type Scene } from "../identity/scene-store";
import { notFound, PatchbayError } from "../lib/errors";
import { isOutage } from "../platform/db/outage";
import type { CallRow } from "../platform/db/schema/calls";
import { newId } from "../platform/ids";
import type { Platform } from "../platform/platform";
import { type Prepared, prepare } from "../tools/arguments/prepare";
import { needsApproval, refuseDenied, refuseReadOnly } from "../tools/policy/enforce";
import { findTool } from "../tools/toolset/find-tool";
import type { SceneTool, Toolset } from "../tools/toolset/toolset";
import type { CallsContext } from "./context";
import { findEarlierCall, hashRequest } from "./idempotency";
import { ended } from "./log/call-store";
import { type CallView, toCallView } from "./log/read";
import type { NewCall } from "./log/rows";
import { rollBackCall } from "./rollback";
import { applyFormatError } from "./run/format-error";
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
export interface FrozenCall extends Pick<Prepared, "input"> {
  settings?: string;
  fingerprints: string[];
}

/** Authorizes a person or an agent for the scene, and makes the call. */
export async function callTool(
  app: CallsContext,
  { caller, sceneId, ...request }: CallRequest & { caller: Caller; sceneId: string },
): Promise<CallView> {
  const scene = await openScene(app.db, caller, sceneId);

  return toCallView(await callInScene(app, scene, caller, request));
}

/**
 * The one call path, for an actor that has been authorized:
 * find tool → coerce and validate → resolve assets and account → policy → run → redact → cap → record.
 *
 * It returns when the call ends or waits for a person. It throws only for an unknown tool, a misused
 * idempotency key, a write by a read-only token, a concurrency limit that is reached, and a call cancelled
 * before it had a row.
 */
export async function callInScene(
  app: CallsContext,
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
  const runsNow = !(prepared instanceof PatchbayError) && !needsApproval(tool, actor);

  // Before the row, so that a refusal leaves the idempotency key free for the next attempt.
  using _permit = runsNow
    ? await app.concurrency.forCall(
        { orgId: scene.orgId, account: prepared.binding.account?.id ?? tool.provider.id },
        request.signal,
      )
    : undefined;

  const id = newId("call");

  // A call awaiting approval is not marked in flight, so that any server can run it.
  using _inFlight = runsNow ? app.inFlight.track(id) : undefined;

  const call = await app.store
    .create({
      ...identity,
      id,
      callerKind: actor.kind,
      personId: actor.kind === "person" ? actor.id : actor.personId,
      chatId: actor.kind === "chat" ? actor.id : undefined,
      toolCallId: request.toolCallId,
      provider: tool.provider.id,
      tool: name,
      readOnly: tool.declaration.readOnly === true,
      ...(prepared instanceof PatchbayError
        ? refusedState(toolset, tool, request.input, prepared)
        : acceptedState(app, id, tool, prepared, !runsNow)),
    })
    .catch((thrown: unknown) => {
      if (isOutage(thrown)) rollBackCall(app, id);

      throw thrown;
    });

  // Another request took the key a moment ago. Starting again finds its call.
  if (!call) return callInScene(app, scene, actor, request);

  return runsNow ? await runCall(app, { call, toolset, tool, prepared }, request) : call;
}

/** Returns undefined for a call that was rolled back, and throws for one that was deleted with its scene. */
async function awaitEarlier(
  app: Pick<CallsContext, "db" | "store">,
  earlier: CallRow,
): Promise<CallRow | undefined> {
  const call = await app.store.whileRunning(earlier);
  if (!call && !(await findScene(app.db, earlier.sceneId))) throw notFound("call", earlier.id);

  return call;
}

function tryToPrepare(
  app: Pick<CallsContext, "config" | "registry">,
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
  // No account was chosen, so the secrets of every candidate are redacted.
  const redactors = [toolset.redactor, ...tool.bindings.map(({ redactor }) => redactor)];

  const shown = redactors.reduce((clean, redactor) => redactor.json(clean), input ?? {});
  const outcome = failure(redactors.reduce((clean, each) => each.error(clean), error.toJSON()));

  return { input: shown, ...ended(applyFormatError(tool.provider, outcome, shown)) };
}

function acceptedState(
  app: Pick<Platform, "config" | "keyring" | "serverId">,
  callId: string,
  { fingerprints, change }: SceneTool,
  { binding, input, assets }: Prepared,
  mustWait: boolean,
): State {
  const shown = {
    assets,
    input: binding.redactor.json(input),
    accountId: binding.account?.id,
    accountName: binding.account?.name,
  };

  return mustWait
    ? {
        ...shown,
        status: "awaiting_approval",
        toolChange: change,
        expiresAt: new Date(Date.now() + app.config.limits.approvalTimeoutMs),
        sealedInput: app.keyring.seal(callId, {
          input,
          settings: binding.account?.settings,
          fingerprints,
        } satisfies FrozenCall),
      }
    : { ...shown, status: "running", serverId: app.serverId, startedAt: new Date() };
}
