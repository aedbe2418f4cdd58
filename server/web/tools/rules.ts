/** Labels for policy decisions, and the default where no rule is set. */
import type { PolicyRule, RuleDecision, Tool } from "../api/contract";

export type Target = Omit<PolicyRule, "decision">;

export const DECISIONS: Record<RuleDecision, string> = {
  allow: "Allow",
  ask_writes: "Ask before writes",
  ask: "Ask",
  deny: "Deny",
};

export function ruleFor(rules: PolicyRule[], target: Target): RuleDecision | undefined {
  return rules.find(({ provider, tool }) => provider === target.provider && tool === target.tool)
    ?.decision;
}

/** What would apply if the target had no rule of its own. */
export function defaultFor(
  rules: PolicyRule[],
  provider?: string,
  tool?: Pick<Tool, "readOnly" | "requiresApproval">,
): RuleDecision {
  if (!provider) return "allow";

  const ofScene = ruleFor(rules, {}) ?? "allow";
  if (!tool) return ofScene;

  const broad = ruleFor(rules, { provider }) ?? ofScene;
  if (broad === "deny" || broad === "ask") return broad;

  return tool.requiresApproval || (broad === "ask_writes" && !tool.readOnly) ? "ask" : "allow";
}
