/** Advice on definitions that are valid, but would mislead people and models. */
import { quote } from "../../lib/errors";
import type { ToolDeclaration } from "../base";
import { issue, type ValidationIssue } from "./tool";

type Marked = Pick<ToolDeclaration, "name" | "readOnly" | "requiresApproval">;

const READS = /^[^_]+_(get|list|search|read|find)(_|$)/;
const CANNOT_BE_UNDONE = /^[^_]+_(delete|destroy|send|post|pay|buy)(_|$)/;

/** A tool's flags decide what an AI may do without approval, so they must agree with its name. */
export function* adviceOn({
  name,
  readOnly,
  requiresApproval,
}: Marked): Generator<ValidationIssue> {
  const location = `tool ${quote(name)}`;

  if (READS.test(name) && !readOnly && !requiresApproval) {
    const fix = "Mark it readOnly, or name it for what it changes.";
    yield issue(location, "its name says that it only reads", fix);
  }

  if (CANNOT_BE_UNDONE.test(name) && (readOnly || !requiresApproval)) {
    const fix = "Mark it requiresApproval, and not readOnly.";
    yield issue(location, "its name says that it destroys, spends or speaks", fix);
  }
}
