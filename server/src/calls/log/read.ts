import { and, desc, lt } from "drizzle-orm";
import { type OpenScene, openScene, tryOpenScene } from "../../access/authorize";
import type { Caller } from "../../identity/callers";
import { notFound } from "../../lib/errors";
import { pick, type WithoutNulls, withoutNulls } from "../../lib/objects";
import { type Page, type PageRequest, toPage } from "../../platform/db/paging";
import { type CallRow, calls } from "../../platform/db/schema/calls";
import type { Platform } from "../../platform/platform";
import type { CallsContext } from "../context";
import { type CallFilter, visibleCalls } from "./filter";

/** The columns that a caller sees as they are stored. */
const SHOWN = [
  "id",
  "sceneId",
  "provider",
  "tool",
  "readOnly",
  "status",
  "input",
  "assets",
  "createdAt",
  "accountId",
  "accountName",
  "result",
  "error",
  "question",
  "toolChange",
  "expiresAt",
  "toolCallId",
  "decidedBy",
  "finishedAt",
] as const;

export interface CallView extends WithoutNulls<Pick<CallRow, (typeof SHOWN)[number]>> {
  caller: { kind: CallRow["callerKind"]; id: string };
  hasScreenshot?: boolean;
  /** Time spent running, without any wait for approval. */
  durationMs?: number;
}

export function toCallView(row: CallRow): CallView {
  const { startedAt, finishedAt } = row;

  return {
    ...withoutNulls(pick(row, ...SHOWN)),
    caller: { kind: row.callerKind, id: row.callerId },
    hasScreenshot: row.hasScreenshot || undefined,
    durationMs: startedAt && finishedAt ? finishedAt.getTime() - startedAt.getTime() : undefined,
  };
}

/** An agent sees only its own calls, since other callers' results may contain what policy denies it. */
export async function openCall(
  app: Pick<CallsContext, "db" | "store">,
  caller: Caller,
  id: string,
): Promise<{ call: CallRow; scene: OpenScene }> {
  const call = await app.store.find(id);

  const isVisible = call && (caller.kind === "person" || call.callerId === caller.id);
  const scene = isVisible ? await tryOpenScene(app.db, caller, call.sceneId) : undefined;
  if (!call || !scene) throw notFound("call", id);

  return { call, scene };
}

export async function getCall(
  app: Pick<CallsContext, "db" | "store">,
  caller: Caller,
  id: string,
): Promise<CallView> {
  return toCallView((await openCall(app, caller, id)).call);
}

/** Newest first. */
export async function listCalls(
  app: Pick<Platform, "db">,
  caller: Caller,
  sceneId: string,
  filter: CallFilter & PageRequest,
): Promise<Page<CallView>> {
  await openScene(app.db, caller, sceneId);

  const rows = await app.db
    .select()
    .from(calls)
    .where(
      and(
        visibleCalls(caller, sceneId, filter),
        filter.cursor ? lt(calls.id, filter.cursor) : undefined,
      ),
    )
    .orderBy(desc(calls.sceneId), desc(calls.id))
    .limit(filter.limit + 1);

  return toPage(rows, filter, toCallView);
}
