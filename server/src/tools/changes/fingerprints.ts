/** Tells when a tool is no longer the one that was shown, allowed or approved. */

import type { Binding } from "../../accounts/binding";
import { PatchbayError } from "../../lib/errors";
import { canonicalJson } from "../../lib/json";
import type { ToolVersion } from "../../platform/db/schema/known-tools";
import { digest } from "../../platform/ids";
import type { ToolDeclaration } from "../../providers/base";
import type { Connection } from "../../runtime/connections/connection";

export function versionOf(tool: ToolDeclaration): ToolVersion {
  const { title, description, inputSchema, readOnly = false, requiresApproval = false } = tool;

  return {
    title,
    description,
    inputSchema,
    readOnly,
    requiresApproval,
    destructive: tool.destructive,
  };
}

export function digestOf(tool: ToolDeclaration): string {
  return digest(canonicalJson(versionOf(tool)));
}

export function fingerprintOf(tool: ToolDeclaration, binding: Binding): string {
  return fingerprintAt(digestOf(tool), binding);
}

/** Where each account is a service of its own, an identical declaration from another account is a different tool. */
export function fingerprintAt(
  toolDigest: string,
  { provider, account }: Pick<Binding, "provider" | "account">,
): string {
  return provider.separateAccounts
    ? digest(canonicalJson([toolDigest, account?.id, account?.settings]))
    : toolDigest;
}

/** Whether the connection that is about to run a tool offers it otherwise than the toolset has it. */
export function hasChanged(
  tool: { declaration: ToolDeclaration; fingerprints: string[] },
  binding: Binding,
  connection: Connection,
): boolean {
  const offered = connection.tools.find((each) => each?.name === tool.declaration.name);

  return !offered || !tool.fingerprints.includes(fingerprintOf(offered, binding));
}

export function toolChanged({ declaration }: { declaration: ToolDeclaration }): PatchbayError {
  return new PatchbayError(
    "conflict",
    `${declaration.name} was changed or removed by its service, so this call was not made.`,
    { suggestion: "Read the tool's description again, and make a new call if it still fits." },
  );
}
