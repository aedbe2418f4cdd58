import { and, desc, lt } from "drizzle-orm";
import { type OpenScene, openScene, tryOpenScene } from "../../access/authorize";
import type { Caller } from "../../identity/callers";
import type { MCPToolResult } from "../../job-provider";
import { type ErrorBody, notFound } from "../../lib/errors";
import { type Page, type PageRequest, toPage } from "../../platform/db/paging";
import { type CallRow, calls } from "../../platform/db/schema/calls";
import type { Platform } from "../../platform/platform";
import type { CallsContext } from "../context";
import { type CallFilter, visibleCalls } from "./filter";

export interface CallView
  extends Pick<
    CallRow,
    | "id"
    | "sceneId"
    | "provider"
    | "tool"
    | "readOnly"
    | "status"
    | "input"
    | "assets"
    | "createdAt"
  > {
  caller: { kind: CallRow["callerKind"]; id: string };
  accountId?: string;
  accountName?: string;
  result?: MCPToolResult;
  error?: ErrorBody;
  question?: NonNullable<CallRow["question"]>;
  hasScreenshot?: boolean;
  toolChange?: NonNullable<CallRow["toolChange"]>;
  /** When its wait for an approval or an answer ends. */
  expiresAt?: Date;
  /** The id of its `tool_call` part, in a chat. */
  toolCallId?: string;
  decidedBy?: string;
  finishedAt?: Date;
  /** Time spent running, without any wait for approval. */
  durationMs?: number;
}

export function toCallView(row: CallRow): CallView {
  const { id, sceneId, provider, tool, readOnly, status, input, createdAt, startedAt, finishedAt } =
    row;

  return {
    id,
    sceneId,
    provider,
    tool,
    readOnly,
    status,
    input,
    createdAt,
    assets: row.assets,
    caller: { kind: row.callerKind, id: row.callerId },
    accountId: row.accountId ?? undefined,
    accountName: row.accountName ?? undefined,
    result: row.result ?? undefined,
    error: row.error ?? undefined,
    question: row.question ?? undefined,
    hasScreenshot: row.hasScreenshot || undefined,
    toolChange: row.toolChange ?? undefined,
    expiresAt: row.expiresAt ?? undefined,
    toolCallId: row.toolCallId ?? undefined,
    decidedBy: row.decidedBy ?? undefined,
    finishedAt: finishedAt ?? undefined,
    durationMs: startedAt && finishedAt ? finishedAt.getTime() - startedAt.getTime() : undefined,
  };
}

/** An agent reaches its own calls alone: others' results may hold what policy keeps from it. */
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
