import { openScene } from "../access/authorize";
import { type Caller, throttleAccessCheck } from "../identity/callers";
import type { Health } from "../job-provider";
import { BUS_GAP, Topic } from "../platform/bus/bus";
import type { AssetRow } from "../platform/db/schema/assets";
import type { CallRow } from "../platform/db/schema/calls";
import type { Platform } from "../platform/platform";

/** An event only identifies what changed. The client fetches the details. */
export type SceneEvent =
  /** Anything may have changed. It comes first, and again whenever events may have been missed. */
  | { type: "sync" }
  | { type: "asset"; change: "added" | "updated" | "removed"; assetId: string; assetType: string }
  | { type: "health"; assetId: string; assetType: string; health: Health }
  | { type: "call"; callId: string; tool: string; status: CallRow["status"] };

interface Envelope {
  event: SceneEvent;
  /** It is about an asset that every scene of the organisation shows. */
  isOrgWide?: boolean;
  /** The only agent that may receive it. People receive every event. */
  callerId?: string;
}

const SCENE_EVENT = new Topic<Envelope>("scene.event");

type AssetRef = Pick<AssetRow, "id" | "type" | "sceneId" | "scope">;

/** A client that falls this far behind gets `sync` in place of the backlog. */
const MAX_BACKLOG = 1_000;

/** How soon a quiet stream is closed to a caller who has lost access. */
const POLL_MS = 1_000;

export function announceAsset(
  app: Pick<Platform, "bus">,
  row: AssetRef,
  change: "added" | "updated" | "removed",
): void {
  announceAbout(app, row, { type: "asset", change, assetId: row.id, assetType: row.type });
}

export function announceHealth(app: Pick<Platform, "bus">, row: AssetRef, health: Health): void {
  announceAbout(app, row, { type: "health", assetId: row.id, assetType: row.type, health });
}

function announceAbout(
  { bus }: Pick<Platform, "bus">,
  { sceneId, scope }: AssetRef,
  event: SceneEvent,
): void {
  bus.publish(SCENE_EVENT, sceneId, { event, isOrgWide: scope === "org" });
}

export function announceCall(
  { bus }: Pick<Platform, "bus">,
  call: Pick<CallRow, "id" | "sceneId" | "tool" | "status" | "callerId">,
): void {
  const { id: callId, sceneId, tool, status, callerId } = call;

  bus.publish(SCENE_EVENT, sceneId, { event: { type: "call", callId, tool, status }, callerId });
}

/** Streams a scene's changes from now on, while `identify` returns a caller with access. No replay. */
export async function followScene(
  app: Pick<Platform, "db" | "bus" | "tasks">,
  identify: () => Promise<Caller>,
  sceneId: string,
  signal: AbortSignal,
): Promise<{ orgId: string; events: AsyncIterable<SceneEvent> }> {
  const caller = await identify();
  const { orgId } = await openScene(app.db, caller, sceneId);
  const checkAccess = throttleAccessCheck(async () => openScene(app.db, await identify(), sceneId));

  async function* events(): AsyncGenerator<SceneEvent> {
    let backlog: SceneEvent[] = [{ type: "sync" }];
    const inbox = `${sceneId} ${crypto.randomUUID()}`;

    const push = (event: SceneEvent): void => {
      if (backlog.push(event) > MAX_BACKLOG) backlog = [{ type: "sync" }];
      app.bus.deliver(SCENE_EVENT, inbox);
    };

    const receive = (
      subject: string,
      { event, isOrgWide, callerId = caller.id }: Envelope,
    ): void => {
      if (
        (subject === sceneId || isOrgWide) &&
        (caller.kind === "person" || callerId === caller.id)
      )
        push(event);
    };

    using subscriptions = new DisposableStack();
    for (const subject of new Set([sceneId, orgId]))
      subscriptions.defer(app.bus.subscribe(SCENE_EVENT.about(subject), receive));
    subscriptions.defer(app.bus.subscribe(BUS_GAP, () => push({ type: "sync" })));

    const stop = AbortSignal.any([signal, app.tasks.draining]);

    for await (const _ of app.bus.watch(SCENE_EVENT, inbox, POLL_MS, stop)) {
      await checkAccess();
      yield* backlog.splice(0);
    }
  }

  return { orgId, events: events() };
}
