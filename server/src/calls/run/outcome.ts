import type { MCPToolResult } from "../../job-provider";
import { type ErrorBody, errorText, PatchbayError } from "../../lib/errors";

/** How a call ended. */
export interface Outcome {
  status: "succeeded" | "failed" | "denied" | "interrupted";
  /** What a model is shown. For a failure that is the error, as text. */
  result: MCPToolResult;
  error?: ErrorBody;
}

const STATUS_OF: Partial<Record<ErrorBody["code"], Outcome["status"]>> = {
  denied: "denied",
  expired: "denied",
  cancelled: "interrupted",
  interrupted: "interrupted",
  outcome_unknown: "interrupted",
};

export function failure(error: ErrorBody, result?: MCPToolResult): Outcome {
  return {
    status: STATUS_OF[error.code] ?? "failed",
    result: result ?? { content: [{ type: "text", text: errorText(error) }], isError: true },
    error,
  };
}

export function cancelled(): PatchbayError {
  return new PatchbayError("cancelled", "This was stopped on request before it ended.");
}

/** The outcome of a call that an internal error cut short. */
export function internalFailure({ readOnly }: { readOnly: boolean }): Outcome {
  const message = "The server failed during the call. Its log has the cause.";

  return readOnly
    ? failure({ code: "internal", message, retryable: true })
    : outcomeUnknown(message);
}

/** A write that started, and whose end was not observed. */
export function outcomeUnknown(cause: string): Outcome {
  return failure({
    code: "outcome_unknown",
    message: `Outcome unknown: the service may or may not have carried this out. ${cause}`,
    suggestion: "It was not sent again. Check at the service before repeating it.",
    retryable: false,
  });
}
