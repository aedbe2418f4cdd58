import { and, eq, gte, isNull, type SQL } from "drizzle-orm";
import type { Caller } from "../../identity/callers";
import { leadingKey } from "../../platform/db/paging";
import { type CallRow, calls } from "../../platform/db/schema/calls";
import { firstIdAt } from "../../platform/ids";

export const PERIODS = ["hour", "day", "week"] as const;

export type Period = (typeof PERIODS)[number];

export const PERIOD_MS: Record<Period, number> = {
  hour: 3_600_000,
  day: 24 * 3_600_000,
  week: 7 * 24 * 3_600_000,
};

const COLUMNS = ["status", "provider", "tool", "accountId", "callerKind", "callerId"] as const;

export interface CallFilter extends Partial<Pick<CallRow, (typeof COLUMNS)[number]>> {
  /** It ends now. */
  period?: Period;
}

/** The calls of a scene that pass the filter, of those that the caller may see. */
export function visibleCalls(
  caller: Caller,
  sceneId: string,
  filter: CallFilter,
  now: number = Date.now(),
): SQL | undefined {
  return and(
    leadingKey(calls.sceneId, sceneId),
    // It follows from the status, and lets the small index of open calls answer.
    filter.status?.startsWith("awaiting_") ? isNull(calls.finishedAt) : undefined,
    caller.kind === "agent" ? eq(calls.callerId, caller.id) : undefined,
    // By id, which makes a period one range of the index that orders the log.
    filter.period && gte(calls.id, firstIdAt("call", now - PERIOD_MS[filter.period])),
    ...COLUMNS.map((name) => (filter[name] ? eq(calls[name], filter[name]) : undefined)),
  );
}
