import type { MCPToolResult } from "../../job-provider";
import { type ErrorBody, errorText } from "../../lib/errors";

/** How a call ended. */
export interface Outcome {
  status: "succeeded" | "failed" | "denied" | "interrupted";
  /** What a model is shown. For a failure that is the error, as text. */
  result: MCPToolResult;
  error?: ErrorBody;
}

const STATUS_OF: Partial<Record<ErrorBody["code"], Outcome["status"]>> = {
  denied: "denied",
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

/** A write that was begun and not seen to end. */
export function outcomeUnknown(cause: string): Outcome {
  return failure({
    code: "outcome_unknown",
    message: `Outcome unknown: the service may or may not have carried this out. ${cause}`,
    suggestion: "It was not sent again. Check at the service before repeating it.",
    retryable: false,
  });
}
