import pLimit, { type LimitFunction } from "p-limit";
import { Redactor } from "../../accounts/secrets/redactor";
import { markDue, suspectAccount } from "../../assets/health/check-asset";
import { PatchbayError } from "../../lib/errors";
import type { Question } from "../../lib/scope/question";
import { DatabaseUnavailable } from "../../platform/db/outage";
import type { CallRow } from "../../platform/db/schema/calls";
import type { CallsContext, ProgressSink } from "../context";
import { awaitAnswer, putQuestion } from "../questions";
import { capResult } from "../results/cap";
import { redactResult } from "../results/redact";
import { shrinkImages } from "../results/shrink-images";
import { CALL_CANCELLED } from "../topics";
import { cancelled, internalFailure, type Outcome } from "./outcome";
import { type Running, runTool } from "./run-tool";

/** Options for a caller that waits for the call. */
export interface CallControls {
  /** Cancels it, with a `PatchbayError` as the reason. */
  signal?: AbortSignal;
  progress?(redactor: Redactor): ProgressSink;
}

/**
 * Runs a call and records its end. It returns then, or as soon as the tool asks a question: the
 * tool goes on in the background, so that its caller is free to answer.
 */
export function runCall(
  app: CallsContext,
  running: Running,
  controls: CallControls = {},
): Promise<CallRow> {
  const { promise, resolve, reject } = Promise.withResolvers<CallRow>();
  const { call } = running;

  void app.tasks.run("record a call", async () => {
    using _inFlight = app.inFlight.track(call.id);

    try {
      const outcome = await supervise(app, running, resolve, controls).catch((error: unknown) => {
        app.log.error({ error, callId: call.id }, "A call failed");

        return internalFailure(call);
      });

      // The outcome exists nowhere else, so it waits for the database. The caller does not.
      resolve(
        await app.tasks.retryDuringOutage(
          () => record(app, running, outcome),
          () => reject(notYetRecorded(call)),
        ),
      );
    } catch (thrown) {
      reject(thrown);

      // The caller has already returned if the tool asked a question, so an unexpected error is logged too.
      if (!(thrown instanceof PatchbayError)) throw thrown;
    }
  });

  return promise;
}

async function record(
  app: Pick<CallsContext, "config" | "db" | "store">,
  { call, prepared }: Running,
  outcome: Outcome,
): Promise<CallRow> {
  if (!call.readOnly)
    await markDue(
      app.db,
      call.assets.map(({ id }) => id),
    );

  await suspectAccount(app.db, prepared.binding.account?.asset.id, outcome.error);

  return finishCall(app, call, outcome);
}

/** Caps the result, and records the end. */
export async function finishCall(
  app: Pick<CallsContext, "config" | "store">,
  call: CallRow,
  outcome: Outcome,
): Promise<CallRow> {
  const { limits } = app.config;
  const { result, wholeText } = capResult(
    await shrinkImages(outcome.result, limits),
    limits,
    call.id,
  );

  return app.store.finish(call, { ...outcome, result }, wholeText);
}

function notYetRecorded({ id, readOnly, idempotencyKey }: CallRow): DatabaseUnavailable {
  if (readOnly) return new DatabaseUnavailable();

  return new DatabaseUnavailable({
    suggestion: `The call was made, so do not make it anew. Its outcome will be recorded as ${id}.`,
    retryable: idempotencyKey !== null,
  });
}

/** Runs the tool with what it needs from outside: cancellation, a person's answers, and a sink for its progress. */
async function supervise(
  app: CallsContext,
  running: Running,
  onQuestion: (call: CallRow) => void,
  { signal: callerSignal, progress: callerProgress }: CallControls,
): Promise<Outcome> {
  const { call } = running;
  // It learns each code that a person gives, which a service may well repeat in an error.
  const redactor = new Redactor([], running.prepared.binding.redactor);
  let wasGivenCode = false;

  const canceller = new AbortController();
  const stopListening = app.bus.subscribe(CALL_CANCELLED.about(call.id), () =>
    canceller.abort(cancelled()),
  );
  const signal = callerSignal
    ? AbortSignal.any([callerSignal, canceller.signal])
    : canceller.signal;

  const progress = callerProgress?.(redactor) ?? app.observer.progressOf(call, redactor);
  let oneAtATime: LimitFunction | undefined;

  const ask = (question: Question): Promise<string | boolean> => {
    oneAtATime ??= pLimit(1);

    return oneAtATime(async () => {
      using _screen = question.screen && app.screens.offer(call.id, question.screen, redactor);
      onQuestion(await putQuestion(app, call.id, question, redactor));

      const answer = await awaitAnswer(app, call.id, question, app.tasks.signal);

      if (question.kind === "code") {
        redactor.learn([String(answer).trim()]);
        wasGivenCode = true;
      }

      return answer;
    });
  };

  try {
    const outcome = await runTool(app, running, {
      signal,
      ask,
      onProgress: (text) => progress?.add(text),
    });
    if (!wasGivenCode) return outcome;

    const { status, result, error } = outcome;

    return {
      status,
      result: redactResult(result, redactor),
      error: error && redactor.error(error),
    };
  } finally {
    stopListening();
    await progress?.close();
  }
}
