import { type Finding, formatPath, PatchbayError, quote } from "patchbay";

export type Stage =
  | "match the request"
  | "preprocess"
  | "list transactions"
  | "take parameters"
  | "replay"
  | "apply redactions"
  | "check matches";

/** A stage at which the template and the site did not agree. `finding` points into the template. */
export class StageFailure extends PatchbayError {
  constructor(
    readonly stage: Stage,
    readonly finding: Finding,
  ) {
    const { path, problem, mend } = finding;

    super("bad_reply", `The stage ${quote(stage)} failed at ${formatPath(path)}: ${problem}.`, {
      suggestion: mend,
    });
  }
}
