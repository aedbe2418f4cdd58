/** Tells when a tool is no longer the one that was shown, allowed or approved. */
import type { Connection } from "../accounts/connections/connection";
import type { Seat } from "../accounts/provider-code";
import { PatchbayError } from "../lib/errors";
import { canonicalJson } from "../lib/json";
import type { ToolDeclaration } from "../providers/base";
import type { SceneTool } from "./toolset";

/** Where each account is a service of its own, the same words from another account are another tool. */
export function fingerprintOf(tool: ToolDeclaration, { provider, account }: Seat): string {
  const { title, description, inputSchema, readOnly = false, requiresApproval = false } = tool;
  const source = provider.separateAccounts ? [account?.id, account?.settings] : [];

  return new Bun.CryptoHasher("sha256")
    .update(canonicalJson([title, description, inputSchema, readOnly, requiresApproval, source]))
    .digest("base64url");
}

/** Whether the connection that is about to run a tool offers it otherwise than the toolset has it. */
export function hasChanged(tool: SceneTool, seat: Seat, connection: Connection): boolean {
  const offered = connection.tools.find((each) => each?.name === tool.declaration.name);

  return !offered || !tool.fingerprints.includes(fingerprintOf(offered, seat));
}

export function toolChanged({ declaration }: SceneTool): PatchbayError {
  return new PatchbayError(
    "conflict",
    `${declaration.name} was changed or removed by its service, so this call was not made.`,
    { suggestion: "Read the tool's description again, and make a new call if it still fits." },
  );
}
