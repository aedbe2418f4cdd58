import { type ErrorBody, type ErrorCode, messageOf, PatchbayError } from "../errors";
import { isObject, parseJson } from "../json";

/** A service's reply, read whole. */
export interface Reply {
  status: number;
  headers: Headers;
  text: string;
  /** The text as JSON, when it is JSON. */
  json: unknown;
}

/** What a vendor's own conventions say about a failure. The rest is worked out from the status. */
export interface ErrorReading extends Partial<ErrorBody> {
  /** How long to wait before a retry, when the service does not use `Retry-After`. */
  retryAfterMs?: number;
}

/** A failure that a service reported. */
export class HttpError extends PatchbayError {
  constructor(
    { code, message, ...details }: ErrorBody,
    readonly status: number,
    readonly retryAfterMs?: number,
  ) {
    super(code, message, details);
  }
}

const RETRYABLE: ErrorCode[] = ["service_rate_limited", "service_error"];

export async function readReply(response: Response): Promise<Reply> {
  const text = await response.text();

  return { status: response.status, headers: response.headers, text, json: parseJson(text) };
}

/** The error that `Http` would throw for this failed reply. `reading` overrides what the status implies. */
export function replyError(service: string, reply: Reply, reading: ErrorReading = {}): HttpError {
  const code = reading.code ?? codeOf(reply.status);
  const words = reading.message ?? messageOfReply(reply);
  const retryAfterMs = reading.retryAfterMs ?? retryAfterOf(reply.headers);

  return new HttpError(
    {
      code,
      message: `${service} answered ${reply.status}${words ? `: ${words}` : "."}`,
      field: reading.field,
      suggestion: reading.suggestion ?? suggestionFor(code, retryAfterMs),
      retryable: reading.retryable ?? RETRYABLE.includes(code),
    },
    reply.status,
    retryAfterMs,
  );
}

/** The error for what `fetch` threw, naming the service. Errors that already have a code pass through. */
export function networkError(service: string, thrown: unknown): PatchbayError {
  if (thrown instanceof PatchbayError) return thrown;

  if (thrown instanceof DOMException && thrown.name === "TimeoutError") {
    return new PatchbayError("timeout", `${service} did not answer in time.`, { retryable: true });
  }

  // Bun appends advice for developers, which would confuse Patchbay's users.
  const cause = messageOf(thrown).replace(/ (For more information|Is the computer).*/, "");

  return new PatchbayError("service_unreachable", `The connection to ${service} failed: ${cause}`, {
    retryable: true,
  });
}

function codeOf(status: number): ErrorCode {
  if (status === 401) return "credential_rejected";
  if (status === 404 || status === 410) return "service_not_found";
  if (status === 429) return "service_rate_limited";

  return status === 408 || status >= 500 ? "service_error" : "service_refused";
}

function suggestionFor(code: ErrorCode, retryAfterMs: number | undefined): string | undefined {
  if (code === "credential_rejected")
    return "A person must give this account a working credential.";

  return retryAfterMs ? `Try again in ${Math.ceil(retryAfterMs / 1000)} s.` : undefined;
}

/** Not shortened here: a cut made before redaction could leave half of a secret. */
function messageOfReply({ json, text, headers }: Reply): string {
  const isPage = headers.get("content-type")?.includes("html");
  const title = isPage ? /<title>([^<]*)/i.exec(text)?.[1] : undefined;

  return messageIn(json) ?? (title ?? text).trim();
}

function messageIn(body: unknown): string | undefined {
  if (typeof body === "string") return body;
  if (!isObject(body)) return undefined;

  const { message, error_description, detail, error } = body;

  return messageIn(message ?? error_description ?? detail ?? error);
}

/** `Retry-After` is a number of seconds or a date. Some services send a finer header beside it. */
function retryAfterOf(headers: Headers): number | undefined {
  const milliseconds = Number.parseFloat(headers.get("retry-after-ms") ?? "");
  if (Number.isFinite(milliseconds)) return Math.max(0, milliseconds);

  const value = headers.get("retry-after")?.trim();
  if (!value) return undefined;

  const wait = /^[\d.]+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();

  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}
