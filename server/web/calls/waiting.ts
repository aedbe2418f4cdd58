import type { UseQueryResult } from "@tanstack/react-query";
import type { Call } from "../api/contract";
import { useAll, useApi } from "../api/queries";

const POLL_MS = 1_000;

/** The calls that wait for a person, the oldest first. */
export function useWaitingCalls(id: string): Call[] {
  const approvals = useAll("listCalls", { id, query: { status: "awaiting_approval" } }).data ?? [];
  const questions = useAll("listCalls", { id, query: { status: "awaiting_input" } }).data ?? [];

  // The two lists are fetched separately, so for a moment a call may be in both.
  const byId = new Map([...approvals, ...questions].map((call) => [call.id, call]));

  return [...byId.values()].sort((a, b) => a.createdAt.localeCompare(b.createdAt));
}

/** Tracks a call until it ends, since someone else may decide it, or it may ask a question. */
export function useCall(id: string, known?: Call): UseQueryResult<Call> {
  return useApi(
    "getCall",
    { id },
    {
      initialData: known,
      refetchInterval: ({ state }) => (state.data && !state.data.finishedAt ? POLL_MS : false),
    },
  );
}
