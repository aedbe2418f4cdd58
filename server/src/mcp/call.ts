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
import type { Exchange, McpContext } from "./context";
import { callResult, describeWait } from "./results";

export type ToolAnswer = CallToolResult | InputRequiredResult;

const IDEMPOTENCY_KEY = "patchbay/idempotencyKey";
const LINK = "link";

/** Makes a call, or resumes one for which the client was asked to show a person a link. */
export async function callOverMcp(
  app: Pick<McpContext, "config" | "calls">,
  exchange: Exchange,
  name: string,
  input: unknown,
): Promise<ToolAnswer> {
  const { agent, scene, request, signal } = exchange;
  const ticket = request.requestState<string>();

  if (ticket) {
    const requestHash = hashRequest(name, input);
    const { callId, questionId } = await app.calls.redeemTicket(agent, ticket, requestHash);
    const call = await resumeCall(app, exchange, callId, questionId);

    // Only a new question gets a link: a client sent the same one repeatedly gives up silently.
    return call.question && call.question.id !== questionId
      ? elicitLink(app, exchange, call, requestHash)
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

  return call.status.startsWith("awaiting") && canElicitUrl(exchange)
    ? elicitLink(app, exchange, call, hashRequest(name, input))
    : callResult(app, call);
}

/** Waits for less than the minute after which most clients give up. */
export function waitForCall(
  app: Pick<McpContext, "config" | "calls">,
  { agent, signal }: Exchange,
  callId: string,
  knownQuestionId?: string,
): Promise<CallView> {
  const deadline = AbortSignal.any([signal, AbortSignal.timeout(app.config.limits.mcpWaitMs)]);

  return app.calls.awaitCall(agent, callId, knownQuestionId, deadline);
}

/**
 * "accept" means only that the link was opened. The decision is made on that page, by a signed-in
 * person.
 */
function resumeCall(
  app: Pick<McpContext, "config" | "calls">,
  exchange: Exchange,
  callId: string,
  questionId?: string,
): Promise<CallView> {
  const response = inputResponse(exchange.request.inputResponses, LINK);
  const action = response.kind === "elicit" ? response.action : undefined;

  if (action === "decline") return app.calls.cancelCall(exchange.agent, callId);

  return action === "accept"
    ? waitForCall(app, exchange, callId, questionId)
    : app.calls.getCall(exchange.agent, callId);
}

async function elicitLink(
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

/**
 * Whether the client supports URL elicitation. A stateless server cannot send requests to a legacy
 * client.
 */
function canElicitUrl({ era, request }: Exchange): boolean {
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
