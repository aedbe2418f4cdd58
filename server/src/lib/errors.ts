/** Every code that Patchbay gives, with its HTTP status. Clients should expect new ones. */
export const ERROR_STATUS = {
  // The request
  invalid_request: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  idempotency_conflict: 409,
  too_large: 413,
  rate_limited: 429,

  // Connecting
  address_refused: 400,
  not_configured: 409,
  needs_reconnect: 409,
  authorization_denied: 400,
  authorization_expired: 400,
  authorization_failed: 502,
  consent_incomplete: 400,
  wrong_account: 409,

  // The call
  invalid_input: 400,
  account_required: 400,
  unknown_account: 404,
  not_connected: 409,
  denied: 403,
  timeout: 504,
  interrupted: 503,
  cancelled: 409,
  expired: 409,
  outcome_unknown: 502,
  limit_reached: 409,
  device_away: 504,

  // The provider and its service
  tool_error: 502,
  provider_error: 502,
  credential_rejected: 502,
  balance_empty: 502,
  context_too_long: 502,
  service_refused: 502,
  service_not_found: 502,
  service_rate_limited: 502,
  service_error: 502,
  service_unreachable: 502,
  bad_reply: 502,
  reply_too_large: 502,
  page_changed: 502,
  browser_stopped: 502,

  // The server
  invalid_setup: 500,
  unavailable: 503,
  internal: 500,
} as const;

export type ErrorCode = keyof typeof ERROR_STATUS;

/** The one shape of an error, for people, programs and models alike. */
export interface ErrorBody {
  code: ErrorCode;
  message: string;
  /** The invalid argument or form field, as a path: `filter.tags[0]`. */
  field?: string;
  /** What to do about it. */
  suggestion?: string;
  /** Whether the same request may succeed later. */
  retryable: boolean;
  /** For a form: a message for each invalid field. */
  fieldErrors?: Record<string, string>;
}

export type ErrorDetails = Partial<Omit<ErrorBody, "code" | "message">>;

/**
 * An error whose code and message reach the caller.
 *
 * @example
 * throw new PatchbayError("invalid_input", "That harbour has no gauge.", { field: "harbour" });
 */
export class PatchbayError extends Error {
  override readonly name = "PatchbayError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details: ErrorDetails = {},
  ) {
    super(message);
  }

  static from({ code, message, ...details }: ErrorBody): PatchbayError {
    return new PatchbayError(code, message, details);
  }

  toJSON(): ErrorBody {
    const { retryable = false, ...details } = this.details;

    return { code: this.code, message: this.message, ...details, retryable };
  }
}

/** The same answer for what does not exist and for what is out of the caller's reach. */
export function notFound(kind: string, id: string, suggestion?: string): PatchbayError {
  return new PatchbayError("not_found", `There is no ${kind} ${quote(id)}.`, { suggestion });
}

/** Quotes and escapes untrusted text for a message. */
export function quote(text: string): string {
  return JSON.stringify(text);
}

/** The message of any thrown value. It never throws itself. */
export function messageOf(thrown: unknown): string {
  try {
    if (thrown instanceof Error) return String(thrown.message || thrown.name);

    return typeof thrown === "string" ? thrown : (JSON.stringify(thrown) ?? String(thrown));
  } catch {
    return "an error that cannot be printed";
  }
}

/** The `code` of a system error, such as `ECONNREFUSED`. */
export function systemCodeOf(thrown: unknown): string | undefined {
  return thrown instanceof Error && "code" in thrown ? String(thrown.code) : undefined;
}

/** An error as a model reads it. */
export function errorText({ code, message, suggestion }: ErrorBody): string {
  return [`Error (${code}): ${message}`, suggestion].filter(Boolean).join(" ");
}

/** For one wrong field of a request. */
export function invalidField(
  field: string | undefined,
  message: string,
  suggestion?: string,
): PatchbayError {
  return new PatchbayError("invalid_request", message, { field, suggestion });
}

/** For a problem that the operator must fix: a setting, the data or a provider's definition. */
export function setupError(message: string): PatchbayError {
  return new PatchbayError("invalid_setup", message);
}
