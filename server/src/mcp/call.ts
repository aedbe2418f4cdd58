import {
  type CallToolResult,
  CLIENT_CAPABILITIES_META_KEY,
  type InputRequiredResult,
  inputRequired,
  inputResponse,
} from "@modelcontextprotocol/server";
import { hashRequest } from "../calls/idempotency";
import { type CallView, toCallView } from "../calls/log/read";
import type { CallControls } from "../calls/run/run-call";
import { progressSink } from "../chat/run/call-events";
import { PatchbayError } from "../lib/errors";
import { isObject } from "../lib/json";
import type { Platform } from "../platform/platform";
import type { McpContext } from "./context";
import type { Exchange } from "./request";
import { callResult, describeWait } from "./results";

export type ToolAnswer = CallToolResult | InputRequiredResult;

const IDEMPOTENCY_KEY = "patchbay/idempotencyKey";
const LINK = "link";

/** Makes a call, or takes up the one for which the client was sent to a person. */
export async function callOverMcp(
  app: Pick<McpContext, "config" | "calls">,
  exchange: Exchange,
  name: string,
  input: unknown,
): Promise<ToolAnswer> {
  const { agent, scene, request, signal } = exchange;
  const ticket = request.requestState<string>();

  if (ticket) {
    const { callId, questionId } = await app.calls.redeemTicket(
      agent,
      ticket,
      hashRequest(name, input),
    );
    const call = await takeUp(app, exchange, callId, questionId);

    // A client that is sent the same link again and again would give up, and say nothing of the call.
    return call.question && call.question.id !== questionId
      ? sendToPerson(app, exchange, call, hashRequest(name, input))
      : callResult(app, call);
  }

  const call = toCallView(
    await app.calls.callInScene(scene, agent, {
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
  app: Pick<McpContext, "config" | "calls">,
  { agent, signal }: Exchange,
  callId: string,
  knownQuestionId?: string,
): Promise<CallView> {
  const patience = AbortSignal.any([signal, AbortSignal.timeout(app.config.limits.mcpWaitMs)]);

  return app.calls.awaitCall(agent, callId, knownQuestionId, patience);
}

/** Accepting means only that the link was opened. What counts is what a signed-in person does there. */
function takeUp(
  app: Pick<McpContext, "config" | "calls">,
  exchange: Exchange,
  callId: string,
  questionId?: string,
): Promise<CallView> {
  const response = inputResponse(exchange.request.inputResponses, LINK);
  const action = response.kind === "elicit" ? response.action : undefined;

  if (action === "decline") return app.calls.cancelCall(exchange.agent, callId);

  return action === "accept"
    ? collect(app, exchange, callId, questionId)
    : app.calls.getCall(exchange.agent, callId);
}

async function sendToPerson(
  app: Pick<McpContext, "calls">,
  { agent }: Exchange,
  call: CallView,
  requestHash: string,
): Promise<InputRequiredResult> {
  return inputRequired({
    inputRequests: {
      [LINK]: inputRequired.elicitUrl({
        url: app.calls.pageOfCall(call.id),
        message: describeWait(call),
      }),
    },
    requestState: await app.calls.issueTicket(agent, call, requestHash),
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

function progressOf(
  app: Pick<Platform, "config">,
  { request }: Exchange,
): CallControls["progress"] {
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
