import type { Actor } from "../../identity/callers";
import { PatchbayError } from "../../lib/errors";
import type { SceneTool } from "../toolset/toolset";

/** Comes before the arguments are looked at, so that a denied tool's errors reveal nothing. */
export function refuseDenied({ decision, declaration }: SceneTool): void {
  if (decision === "deny") {
    throw new PatchbayError("denied", `This scene's policy does not allow ${declaration.name}.`, {
      suggestion: "Do not try it another way. A person can change the policy.",
    });
  }
}

export function isBlockedByReadOnly({ declaration }: SceneTool, actor: Actor): boolean {
  return actor.kind === "agent" && actor.readOnly && !declaration.readOnly;
}

export function refuseReadOnly(tool: SceneTool, actor: Actor): void {
  if (isBlockedByReadOnly(tool, actor)) {
    throw new PatchbayError(
      "forbidden",
      `This token is read-only, and ${tool.declaration.name} is not.`,
    );
  }
}

/** A person's own call needs no approval. */
export function needsApproval({ decision }: SceneTool, actor: Actor): boolean {
  return decision === "ask" && actor.kind !== "person";
}
