import type { WriteFate } from "../http/bounded-fetch";
import { requireScope } from "./provider-scope";

/** What `currentCall` returns. */
export interface CurrentCall {
  /** Aborts at the deadline, when the call is cancelled, and when the server stops. */
  signal: AbortSignal;
  /** Milliseconds until the deadline. */
  timeLeft(): number;
  /**
   * Reports a write sent other than by HTTP, so that a later failure is not retried as if nothing had
   * happened: `accepted` when the service took it, `in_doubt` when it gave no answer.
   */
  reportWrite(outcome: Extract<WriteFate, "accepted" | "in_doubt">): void;
}

/**
 * The call that this code runs in, for work that uses neither `http` nor `fetch`.
 *
 * @example
 * await smtp.send(mail);
 * currentCall().reportWrite("accepted");
 */
export function currentCall(): CurrentCall {
  const scope = requireScope("currentCall");

  return {
    signal: scope.signal,
    timeLeft: () => scope.deadline - Date.now(),
    reportWrite: (outcome) => scope.onWrite?.(outcome),
  };
}
