/** What registration lets pass, but would serve people and models badly. */
import { quote } from "../../lib/errors";
import type { ToolDeclaration } from "../base";
import type { Fault } from "./tool";

type Marked = Pick<ToolDeclaration, "name" | "readOnly" | "requiresApproval">;

const READS = /^[^_]+_(get|list|search|read|find)(_|$)/;
const CANNOT_BE_UNDONE = /^[^_]+_(delete|destroy|send|post|pay|buy)(_|$)/;

/** A tool's marks decide what an AI may do unasked, so they must agree with its name. */
export function* adviceOn({ name, readOnly, requiresApproval }: Marked): Generator<Fault> {
  const place = `tool ${quote(name)}`;

  if (READS.test(name) && !readOnly && !requiresApproval) {
    const mend = "Mark it readOnly, or name it for what it changes.";
    yield { place, problem: "its name says that it only reads", mend };
  }

  if (CANNOT_BE_UNDONE.test(name) && (readOnly || !requiresApproval)) {
    const mend = "Mark it requiresApproval, and not readOnly.";
    yield { place, problem: "its name says that it destroys, spends or speaks", mend };
  }
}
