/** A failure in the form that agents written for TyrPay's own seller tools read. */
import type { ErrorBody, ErrorCode } from "patchbay";

const CODES: Record<string, ErrorCode[]> = {
  VALIDATION_ERROR: ["invalid_input", "conflict", "account_required", "unknown_account"],
  CONFIGURATION_ERROR: [
    "not_configured",
    "not_connected",
    "credential_rejected",
    "address_refused",
    "balance_empty",
  ],
  NETWORK_ERROR: [
    "service_unreachable",
    "service_error",
    "service_rate_limited",
    "service_refused",
    "service_not_found",
    "bad_reply",
  ],
  TIMEOUT: ["timeout"],
};

/** Arguments that are never echoed in an error, since they may contain a key. */
const NEVER_REPEATED = /^(providerOptions|request(\.headers.*)?$)/;

export function formatSellerError(
  { code, message, field, suggestion, retryable }: ErrorBody,
  input: unknown,
): string {
  const ownCode = Object.keys(CODES).find((name) => CODES[name].includes(code)) ?? "UNKNOWN_ERROR";

  return JSON.stringify({
    code: ownCode,
    message,
    field,
    received: field && !NEVER_REPEATED.test(field) ? valueAt(input, field) : undefined,
    suggestion: suggestion ?? usualAdvice(ownCode, retryable),
    retryable,
    causeName: code,
  });
}

function usualAdvice(ownCode: string, retryable: boolean): string {
  if (ownCode === "VALIDATION_ERROR") return "Fix the arguments, and call again.";

  return retryable
    ? "Call again in a while."
    : "A repeat would fail alike. Tell the person, who can check the account and the task.";
}

function valueAt(input: unknown, field: string): unknown {
  return (field.match(/[^.[\]]+/g) ?? []).reduce(
    (value, step) => Reflect.get(Object(value), step),
    input,
  );
}
