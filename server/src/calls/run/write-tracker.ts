import type { MCPToolResult } from "../../job-provider";
import type { ErrorBody } from "../../lib/errors";
import type { WriteFate } from "../../lib/http/bounded-fetch";

import { failure, type Outcome, outcomeUnknown } from "./outcome";

const CUT_SHORT: ErrorBody["code"][] = ["timeout", "interrupted", "cancelled"];

/** Follows a write tool's requests, to tell a failure that changed nothing from one that may have. */
export class WriteTracker {
  private hasStarted = false;
  private isInDoubt = false;
  private accepted = 0;

  readonly note = (fate: WriteFate): void => {
    if (fate === "in_doubt") this.isInDoubt = true;
    else this.accepted += fate === "accepted" ? 1 : -1;
  };

  /** A tool that reports an error itself has read the last reply, and found a refusal in it. */
  async watch(execute: () => Promise<MCPToolResult>): Promise<MCPToolResult> {
    this.hasStarted = true;

    const result = await execute();
    if (result.isError) this.note("refused_after_all");

    return result;
  }

  outcomeOf(error: ErrorBody, result?: MCPToolResult): Outcome {
    const wasCutShort = this.hasStarted && CUT_SHORT.includes(error.code);

    if (this.accepted > 0)
      return outcomeUnknown(`It took a request, and then this happened: ${error.message}`);
    if (this.isInDoubt || wasCutShort) return outcomeUnknown(error.message);

    // A service that broke down may have done part of the work.
    return failure(error.code === "service_error" ? { ...error, retryable: false } : error, result);
  }
}
