/** A running tool's questions. They pass through the call's row, so any server can take the answer. */

import { and, eq, sql } from "drizzle-orm";
import type { Redactor } from "../accounts/secrets/redactor";
import { type Caller, requirePerson } from "../identity/callers";
import { invalidField, PatchbayError, quote } from "../lib/errors";
import type { Question } from "../lib/scope/question";
import { formatSeconds } from "../lib/text/text";
import { type CallRow, calls, type StoredQuestion } from "../platform/db/schema/calls";
import { newId } from "../platform/ids";
import type { CallsContext } from "./context";
import { NOT_WAITING } from "./log/call-store";
import { type CallView, openCall, toCallView } from "./log/read";
import { CALL_CHANGED } from "./topics";

export interface Answer {
  questionId: string;
  value?: string | boolean;
  decline?: boolean;
}

const POLL_MS = 500;

/** Makes the call wait with this question, and returns its row. */
export async function putQuestion(
  app: Pick<CallsContext, "config" | "store">,
  callId: string,
  { kind, message, options, links, screen }: Question,
  redactor: Redactor,
): Promise<CallRow> {
  const question = {
    id: newId("qst"),
    kind,
    message: redactor.text(message),
    // A person chooses by position, since a value may hold what must not be stored.
    options: options?.map(({ label }, index) => ({
      value: `${index + 1}`,
      label: redactor.text(label),
    })),
    links: links?.map(({ label, url, copy }) => ({
      label: redactor.text(label),
      url: redactor.text(url),
      copy: copy && redactor.text(copy),
    })),
    hasScreen: screen && true,
  };

  const expiresAt = new Date(Date.now() + app.config.limits.questionTimeoutMs);
  const row = await app.store.update(
    callId,
    { status: "awaiting_input", question, expiresAt },
    eq(calls.status, "running"),
  );

  if (!row) throw callHasEnded();

  return row;
}

/** Waits for the answer to the call's question. Throws when it is declined, or never comes. */
export async function awaitAnswer(
  app: CallsContext,
  callId: string,
  { options, until }: Question,
  signal: AbortSignal,
): Promise<string | boolean> {
  const { db, bus, keyring, tasks } = app;
  const isThisCall = eq(calls.id, callId);
  let isWithdrawn = false;

  const withdraw = (): void => {
    isWithdrawn = true;
    bus.deliver(CALL_CHANGED, callId);
  };
  until?.then(withdraw, withdraw);

  for await (const _ of bus.watch(CALL_CHANGED, callId, POLL_MS, signal)) {
    const [row] = await tasks.retryDuringOutage(() => db.select().from(calls).where(isThisCall));
    if (!row || row.finishedAt) break;

    if (row.sealedAnswer) {
      const { value } = keyring.open<Answer>(callId, row.sealedAnswer);
      await tasks.retryDuringOutage(() => app.store.update(callId, { sealedAnswer: null }));

      if (value !== undefined) return options ? options[Number(value) - 1].value : value;

      throw new PatchbayError("denied", "A person declined to answer the tool's question.", {
        suggestion: "Do not repeat the call unless they ask you to.",
      });
    }

    if (isWithdrawn && (await endWait(app, row, null))) {
      await until;

      return true;
    }

    if (row.expiresAt && row.expiresAt <= new Date() && (await endWait(app, row, null))) {
      throw new PatchbayError(
        "expired",
        `Nobody answered the tool's question within ${formatSeconds(app.config.limits.questionTimeoutMs)} (PATCHBAY_QUESTION_TIMEOUT_MS).`,
      );
    }
  }

  throw callHasEnded();
}

/** Hands the answer to the tool, and returns the call as it runs on. */
export async function answerCall(
  app: Pick<CallsContext, "db" | "keyring" | "store">,
  caller: Caller,
  callId: string,
  answer: Answer,
): Promise<CallView> {
  const { call } = await openCall(app, caller, callId);
  requirePerson(caller, "answer a tool's questions");

  if (call.question?.id !== answer.questionId) throw notAsking(callId);
  checkAnswer(call.question, answer);

  const row = await endWait(app, call, app.keyring.seal(callId, answer));
  if (!row) throw notAsking(callId);

  return toCallView(row);
}

/** Of several answers and the expiry, one gets through, and only to the question that it saw. */
function endWait(
  app: Pick<CallsContext, "store">,
  { id, question }: CallRow,
  sealedAnswer: string | null,
): Promise<CallRow | undefined> {
  // Compared as text, since PostgreSQL's JSON operators refuse a value with a NUL anywhere in it.
  const isSameQuestion = sql`strpos(${calls.question}::text, ${question?.id ?? id}) > 0`;

  return app.store.update(
    id,
    { ...NOT_WAITING, status: "running", sealedAnswer },
    and(eq(calls.status, "awaiting_input"), isSameQuestion),
  );
}

function checkAnswer({ kind, options }: StoredQuestion, { value, decline = false }: Answer): void {
  const wrong = (message: string): PatchbayError => invalidField("value", message);

  if (decline === (value !== undefined)) throw wrong("Send either a value or decline: true.");
  if (decline) return;

  if (kind === "confirm") {
    if (typeof value !== "boolean") throw wrong("This question takes true or false.");
  } else if (kind === "task") {
    if (value !== true) throw wrong("This question takes true, once the task is done.");
  } else if (options) {
    if (!options.some((option) => option.value === value))
      throw wrong(
        `This question takes one of ${options.map((option) => quote(option.value)).join(", ")}.`,
      );
  } else if (typeof value !== "string" || value.trim() === "") {
    throw wrong("This question takes text that is not empty.");
  }
}

function notAsking(callId: string): PatchbayError {
  return new PatchbayError("conflict", "This call is not waiting for an answer to that question.", {
    suggestion: `GET /api/calls/${callId} shows what became of it.`,
  });
}

function callHasEnded(): PatchbayError {
  return new PatchbayError("interrupted", "The call ended before its question was answered.");
}
