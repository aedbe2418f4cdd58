import {
  type CallToolResult,
  CLIENT_CAPABILITIES_META_KEY,
  type InputRequiredResult,
  inputRequired,
  inputResponse,
} from "@modelcontextprotocol/server";
import { callInScene } from "../calls/call-tool";
import { cancelCall } from "../calls/cancel";
import { awaitCall, issueTicket, pageOfCall, redeemTicket } from "../calls/collect";
import type { ToolsContext } from "../calls/context";
import { hashRequest } from "../calls/log/call-store";
import { type CallView, getCall, toCallView } from "../calls/log/read";
import type { CallControls } from "../calls/run/run-call";
import { progressSink } from "../chat/run/call-events";
import { PatchbayError } from "../lib/errors";
import { isObject } from "../lib/json";
import type { Exchange } from "./request";
import { callResult, describeWait } from "./results";

export type ToolAnswer = CallToolResult | InputRequiredResult;

const IDEMPOTENCY_KEY = "patchbay/idempotencyKey";
const LINK = "link";

/** Makes a call, or takes up the one for which the client was sent to a person. */
export async function callOverMcp(
  app: ToolsContext,
  exchange: Exchange,
  name: string,
  input: unknown,
): Promise<ToolAnswer> {
  const { agent, scene, request, signal } = exchange;
  const ticket = request.requestState<string>();

  if (ticket) {
    const { callId, questionId } = await redeemTicket(app, agent, ticket, hashRequest(name, input));
    const call = await takeUp(app, exchange, callId, questionId);

    // A client that is sent the same link again and again would give up, and say nothing of the call.
    return call.question && call.question.id !== questionId
      ? sendToPerson(app, exchange, call, hashRequest(name, input))
      : callResult(app, call);
  }

  const call = toCallView(
    await callInScene(app, scene, agent, {
      name,
      input,
      signal,
      idempotencyKey: idempotencyKeyOf(exchange),
      progress: progressOf(app, exchange),
    }),
  );

  return call.status.startsWith("awaiting") && opensLinks(exchange)
    ? sendToPerson(app, exchange, call, hashRequest(name, input))
    : callResult(app, call);
}

/** Waits for less than the minute after which most clients give up. */
export function collect(
  app: ToolsContext,
  { agent, signal }: Exchange,
  callId: string,
  knownQuestionId?: string,
): Promise<CallView> {
  const patience = AbortSignal.any([signal, AbortSignal.timeout(app.config.limits.mcpWaitMs)]);

  return awaitCall(app, agent, callId, knownQuestionId, patience);
}

/** Accepting means only that the link was opened. What counts is what a signed-in person does there. */
function takeUp(
  app: ToolsContext,
  exchange: Exchange,
  callId: string,
  questionId?: string,
): Promise<CallView> {
  const response = inputResponse(exchange.request.inputResponses, LINK);
  const action = response.kind === "elicit" ? response.action : undefined;

  if (action === "decline") return cancelCall(app, exchange.agent, callId);

  return action === "accept"
    ? collect(app, exchange, callId, questionId)
    : getCall(app, exchange.agent, callId);
}

async function sendToPerson(
  app: ToolsContext,
  { agent }: Exchange,
  call: CallView,
  requestHash: string,
): Promise<InputRequiredResult> {
  return inputRequired({
    inputRequests: {
      [LINK]: inputRequired.elicitUrl({
        url: pageOfCall(app, call.id),
        message: describeWait(call),
      }),
    },
    requestState: await issueTicket(app, agent, call, requestHash),
  });
}

/** A stateless server cannot put a request to a client of the older era. */
function opensLinks({ era, request }: Exchange): boolean {
  const envelope: Record<string, unknown> = request.envelope ?? {};
  const capabilities = envelope[CLIENT_CAPABILITIES_META_KEY];

  return (
    era === "modern" &&
    isObject(capabilities) &&
    isObject(capabilities.elicitation) &&
    "url" in capabilities.elicitation
  );
}

function idempotencyKeyOf({ request }: Exchange): string | undefined {
  const key = request._meta?.[IDEMPOTENCY_KEY];
  if (key === undefined || (typeof key === "string" && /^[!-~]{1,255}$/.test(key))) return key;

  throw new PatchbayError(
    "invalid_request",
    `${IDEMPOTENCY_KEY} must be 1 to 255 visible ASCII characters.`,
  );
}

function progressOf(app: ToolsContext, { request }: Exchange): CallControls["progress"] {
  const progressToken = request._meta?.progressToken;
  if (progressToken === undefined) return undefined;

  let progress = 0;

  // The client may have gone, and that is no reason to fail the call.
  const send = (message: string): Promise<void> =>
    request
      .notify({
        method: "notifications/progress",
        params: { progressToken, progress: ++progress, message },
      })
      .catch(() => {});

  return (redactor) => progressSink(redactor, app.config.limits.resultChars, send);
}
