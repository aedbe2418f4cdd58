/** Maps the errors of model APIs to plain messages, and to the codes that decide on a retry. */
import { APICallError } from "@ai-sdk/provider";
import { type ErrorCode, messageOf, PatchbayError } from "../errors";
import { type ErrorReading, HttpError, networkError, type Reply, replyError } from "../http/errors";
import { isObject, type JsonObject, parseJson } from "../json";

export type ErrorReader = (reply: Reply) => ErrorReading | undefined;

const NO_CREDIT = /insufficient[_ ](quota|balance|credits|funds)/i;
const TOO_LONG = /context[_ ](length|window|size|limit)|(prompt|input) is too long/i;
const NO_SUCH_MODEL = /model_not_found|invalid[_ ]model|not a valid model|model not exist/i;

const PLAIN_WORDS: Partial<Record<ErrorCode, { problem: string; suggestion?: string }>> = {
  credential_rejected: { problem: "The key was not accepted." },
  balance_empty: {
    problem: "The account is out of credit.",
    suggestion: "Add credit at the vendor, or move the chat to another account.",
  },
  context_too_long: {
    problem: "The conversation is too long for this model.",
    suggestion: "Send a shorter message, or choose a model with more room.",
  },
  service_not_found: {
    problem: "The model was not found.",
    suggestion: "Browse the account's models, and choose one of those.",
  },
};

/** Converts whatever a model's API threw. `readError` knows the vendor's conventions, and is tried first. */
export function modelFailure(
  service: string,
  thrown: unknown,
  readError?: ErrorReader,
): PatchbayError {
  if (thrown instanceof PatchbayError) return thrown;

  if (APICallError.isInstance(thrown)) {
    const { statusCode: status = 0, responseBody: text = "", responseHeaders, cause } = thrown;
    if (status < 400) return networkError(service, cause ?? thrown);

    const reply = { status, text, json: parseJson(text), headers: new Headers(responseHeaders) };

    return explain(service, reply, readError);
  }

  const reply = isObject(thrown) && !(thrown instanceof Error) && eventAsReply(thrown);
  if (reply) return explain(service, reply, readError);

  const words =
    isObject(thrown) && typeof thrown.message === "string" ? thrown.message : messageOf(thrown);

  return new PatchbayError("service_error", `${service} did not finish its answer: ${words}`, {
    retryable: true,
  });
}

/** Converts an error event inside a 200 stream to the equivalent HTTP reply, if it has enough detail. */
function eventAsReply({ statusCode, code, type, message, data }: JsonObject): Reply | undefined {
  const json = { message, code, type, error: data };
  const reply = { status: 400, text: JSON.stringify(json), json, headers: new Headers() };
  const status = Number(statusCode ?? code);

  if (status >= 400 && status < 600) return { ...reply, status };
  if (/rate_limit/.test(`${code} ${type}`)) return { ...reply, status: 429 };

  return commonCode(reply) ? reply : undefined;
}

function explain(service: string, reply: Reply, readError?: ErrorReader): PatchbayError {
  const reading = readError?.(reply);
  const code = reading?.code ?? commonCode(reply);
  const plain = code && PLAIN_WORDS[code];
  const error = replyError(service, reply, { ...reading, code, suggestion: plain?.suggestion });
  if (!plain) return error;

  const message = `${plain.problem} ${error.message}`;

  return new HttpError({ ...error.toJSON(), message }, error.status, error.retryAfterMs);
}

function commonCode({ status, text }: Reply): ErrorCode | undefined {
  if (status === 401) return "credential_rejected";
  if (status === 402 || NO_CREDIT.test(text)) return "balance_empty";

  // A rate-limit message may also mention tokens or the model, so it must not match the patterns below.
  if (status === 429) return undefined;
  if (status === 413 || TOO_LONG.test(text)) return "context_too_long";

  return status === 404 || NO_SUCH_MODEL.test(text) ? "service_not_found" : undefined;
}
