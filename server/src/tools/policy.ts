import { and, eq, isNull } from "drizzle-orm";
import type { AccountsContext } from "../accounts/context";
import { openScene, requirePerson } from "../identity/access";
import type { Caller } from "../identity/callers";
import { changeScene, type Scene } from "../identity/scene-store";
import { PatchbayError } from "../lib/errors";
import type { Db } from "../platform/database";
import { type POLICY_DECISIONS, policies } from "../platform/schema/calls";
import type { ToolDeclaration } from "../providers/base";

export type Decision = (typeof POLICY_DECISIONS)[number];

/** With no tool it covers the provider, and with no provider either, the scene. */
export interface PolicyRule {
  provider?: string;
  tool?: string;
  decision: Decision;
}

/** The narrowest rule wins. With no tool, it is the decision about browsing the provider. */
export function decide(rules: PolicyRule[], provider: string, tool?: ToolDeclaration): Decision {
  const ruleFor = (providerId?: string, toolName?: string): Decision | undefined =>
    rules.find((rule) => rule.provider === providerId && rule.tool === toolName)?.decision;

  return (
    ruleFor(provider, tool?.name) ??
    ruleFor(provider) ??
    ruleFor() ??
    (tool?.requiresApproval ? "ask" : "allow")
  );
}

export async function loadRules(db: Db, scene: Scene): Promise<PolicyRule[]> {
  const rows = await db
    .select()
    .from(policies)
    .where(eq(policies.sceneId, scene.id))
    .orderBy(policies.provider, policies.tool);

  return rows.map(({ provider, tool, decision }) => ({
    provider: provider ?? undefined,
    tool: tool ?? undefined,
    decision,
  }));
}

export async function listRules(
  app: AccountsContext,
  caller: Caller,
  sceneId: string,
): Promise<{ items: PolicyRule[] }> {
  const scene = await openScene(app, caller, sceneId);
  requirePerson(caller, "read policy");

  return { items: await loadRules(app.db, scene) };
}

/** Sets one rule, or with a `null` decision removes it. Gives all of the scene's rules. */
export async function setRule(
  app: AccountsContext,
  caller: Caller,
  sceneId: string,
  rule: Omit<PolicyRule, "decision"> & { decision: Decision | null },
): Promise<{ items: PolicyRule[] }> {
  const scene = await openScene(app, caller, sceneId);
  requirePerson(caller, "change policy");

  const { tool, decision } = rule;
  const provider = rule.provider ?? tool?.split("_")[0];

  if (provider && decision) app.registry.get(provider);
  if (tool && !tool.startsWith(`${provider}_`)) {
    throw new PatchbayError("invalid_request", `That is not the name of a tool of ${provider}.`, {
      field: "tool",
    });
  }

  return changeScene(app.db, scene, "scene", async (tx) => {
    await tx
      .delete(policies)
      .where(
        and(
          eq(policies.sceneId, sceneId),
          provider ? eq(policies.provider, provider) : isNull(policies.provider),
          tool ? eq(policies.tool, tool) : isNull(policies.tool),
        ),
      );

    if (decision) await tx.insert(policies).values({ sceneId, provider, tool, decision });

    return { items: await loadRules(tx, scene) };
  });
}
