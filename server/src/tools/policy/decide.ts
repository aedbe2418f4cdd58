import { eq } from "drizzle-orm";
import type { Scene } from "../../identity/scene-store";
import { pick, withoutNulls } from "../../lib/objects";
import type { Db } from "../../platform/db/database";
import {
  type AllowedTool,
  type POLICY_DECISIONS,
  pinnedOnly,
  policies,
  type RULE_DECISIONS,
} from "../../platform/db/schema/calls";
import type { ToolDeclaration } from "../../providers/base";

export type Decision = (typeof POLICY_DECISIONS)[number];

/** With no tool it covers the provider, and with no provider either, the scene. */
export interface PolicyRule {
  provider?: string;
  tool?: string;
  decision: (typeof RULE_DECISIONS)[number];
}

export interface StoredRule extends PolicyRule {
  /** What a rule allowed, when its tool is one that a service may change. */
  allowed?: AllowedTool;
}

/** Whether the rule allowed something other than the tool with these fingerprints. */
export function isWithdrawn({ allowed }: StoredRule, fingerprints: string[]): boolean {
  return allowed !== undefined && fingerprints.some((each) => !allowed.fingerprints.includes(each));
}

/**
 * Where policy is decided. The narrowest rule wins, but only a rule that names a tool lifts its need for approval.
 * With no tool, this is the decision about browsing the provider.
 */
export function decide(
  rules: StoredRule[],
  provider: string,
  tool?: ToolDeclaration,
  fingerprints: string[] = [],
): Decision {
  const ruleFor = (providerId?: string, toolName?: string): Decision | undefined => {
    const rule = rules.find((each) => each.provider === providerId && each.tool === toolName);
    if (rule?.decision !== "ask_writes") return rule?.decision;

    return tool && !tool.readOnly ? "ask" : "allow";
  };

  const broad = ruleFor(provider) ?? ruleFor() ?? "allow";
  const unnamed = broad === "allow" && tool?.requiresApproval ? "ask" : broad;

  const named = rules.find((each) => each.provider === provider && each.tool === tool?.name);
  if (named && isWithdrawn(named, fingerprints)) return broad === "deny" ? "deny" : "ask";

  return ruleFor(provider, tool?.name) ?? unnamed;
}

export async function loadPinnedOnly(db: Db, scene: Scene): Promise<string[]> {
  const rows = await db
    .select()
    .from(pinnedOnly)
    .where(eq(pinnedOnly.sceneId, scene.id))
    .orderBy(pinnedOnly.provider);

  return rows.map(({ provider }) => provider);
}

export async function loadRules(db: Db, scene: Scene): Promise<StoredRule[]> {
  const rows = await db
    .select()
    .from(policies)
    .where(eq(policies.sceneId, scene.id))
    .orderBy(policies.provider, policies.tool);

  return rows.map((row) => withoutNulls(pick(row, "provider", "tool", "decision", "allowed")));
}
