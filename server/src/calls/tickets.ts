/** A single-use token with which an MCP client resumes a call that had to wait for a person. */

import { eq } from "drizzle-orm";
import type { Caller } from "../identity/callers";
import { PatchbayError } from "../lib/errors";
import { calls } from "../platform/db/schema/calls";
import { newSecret } from "../platform/ids";
import type { Platform } from "../platform/platform";
import type { CallsContext } from "./context";
import { type CallView, getCall } from "./log/read";
import { CALL_CHANGED } from "./topics";

interface Ticket {
  callId: string;
  ticketId: string;
  /** What the call was asking then. */
  questionId?: string;
  /** The request that it was given for. */
  requestHash: string;
}

const POLL_MS = 500;

/** The page on which a person decides on the call, or answers it. It asks who they are. */
export function pageOfCall({ publicUrl }: Pick<Platform, "publicUrl">, callId: string): string {
  return `${publicUrl}/calls/${callId}`;
}

/** Returns the call when it ends, when it asks a question that is not the known one, or when `signal` aborts. */
export async function awaitCall(
  app: Pick<CallsContext, "db" | "bus" | "tasks" | "store">,
  caller: Caller,
  id: string,
  knownQuestionId: string | undefined,
  signal: AbortSignal,
): Promise<CallView> {
  let call = await getCall(app, caller, id);

  const stop = AbortSignal.any([signal, app.tasks.draining]);

  for await (const _ of app.bus.watch(CALL_CHANGED, id, POLL_MS, stop)) {
    call = await getCall(app, caller, id);
    if (call.finishedAt || (call.question && call.question.id !== knownQuestionId)) break;
  }

  return call;
}

/** Sealed for this caller and this request. A new ticket invalidates the previous one. */
export async function issueTicket(
  app: Pick<CallsContext, "keyring" | "store">,
  caller: Caller,
  { id: callId, question }: CallView,
  requestHash: string,
): Promise<string> {
  const ticketId = newSecret("tkt");
  await app.store.update(callId, { ticketId });

  return app.keyring.seal(`ticket:${caller.id}`, {
    callId,
    ticketId,
    requestHash,
    questionId: question?.id,
  } satisfies Ticket);
}

/** Throws unless this server gave it to this caller. */
export function openTicket(app: Pick<Platform, "keyring">, caller: Caller, sealed: string): Ticket {
  return app.keyring.open<Ticket>(`ticket:${caller.id}`, sealed);
}

/** A ticket can be redeemed once. */
export async function redeemTicket(
  app: Pick<CallsContext, "keyring" | "store">,
  caller: Caller,
  sealed: string,
  requestHash: string,
): Promise<Ticket> {
  const ticket = openTicket(app, caller, sealed);
  const { callId, ticketId } = ticket;

  if (ticket.requestHash !== requestHash)
    throw new PatchbayError(
      "invalid_request",
      `This state belongs to ${callId}, which had another tool or other input.`,
    );

  if (!(await app.store.update(callId, { ticketId: null }, eq(calls.ticketId, ticketId)))) {
    throw new PatchbayError("conflict", "This state has been used.", {
      suggestion: `Do not make the call again: ask for the outcome of ${callId}.`,
    });
  }

  return ticket;
}
