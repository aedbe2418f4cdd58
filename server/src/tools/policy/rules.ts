import { and, eq, inArray, isNull } from "drizzle-orm";
import { openScene, requireOwner } from "../../access/authorize";
import { type Caller, requirePerson } from "../../identity/callers";
import { changeScene, inOrganisation, type Scene } from "../../identity/scene-store";
import { invalidField } from "../../lib/errors";
import type { Db } from "../../platform/db/database";
import { type AllowedTool, pinnedOnly, policies } from "../../platform/db/schema/calls";
import { scenes } from "../../platform/db/schema/identity";
import { declaredTools } from "../../providers/definition";
import type { UnifiedProvider } from "../../providers/unified";
import { fingerprintAt } from "../changes/fingerprints";
import type { ChangedTool } from "../changes/known-tools";
import type { ToolsContext } from "../context";
import { findTool } from "../toolset/find-tool";
import type { SceneTool } from "../toolset/toolset";
import { isWithdrawn, loadPinnedOnly, loadRules, type PolicyRule } from "./decide";

type ToolWording = Omit<AllowedTool, "fingerprints">;

export interface ToolChange {
  tool: string;
  allowed: ToolWording;
  current: ToolWording;
}

type RuleChange = Omit<PolicyRule, "decision"> & { decision: PolicyRule["decision"] | null };

export interface Policy {
  items: PolicyRule[];
  /** The providers of which an AI may touch only what is pinned. */
  pinnedOnly: string[];
  /** The allow rules that no longer apply, since their tools have changed. Absent when there are none. */
  withdrawn?: ToolChange[];
}

export async function getPolicy(
  app: Pick<ToolsContext, "db" | "toolsets">,
  caller: Caller,
  sceneId: string,
): Promise<Policy> {
  const scene = await openScene(app.db, caller, sceneId);
  requirePerson(caller, "read policy");

  const rules = await loadRules(app.db, scene);
  const toolset = rules.some(({ allowed }) => allowed)
    ? await app.toolsets.renew(scene)
    : undefined;

  const withdrawn = rules.flatMap((rule): ToolChange[] => {
    const tool = toolset?.tools.get(rule.tool ?? "");
    if (!tool || !rule.allowed || !isWithdrawn(rule, tool.fingerprints)) return [];

    return [
      {
        tool: tool.declaration.name,
        allowed: wordingOf(rule.allowed),
        current: wordingOf(tool.declaration),
      },
    ];
  });

  return {
    items: rules.map(({ allowed, ...rule }) => rule),
    pinnedOnly: await loadPinnedOnly(app.db, scene),
    withdrawn: withdrawn.length > 0 ? withdrawn : undefined,
  };
}

export async function setPinnedOnly(
  app: Pick<ToolsContext, "db" | "registry" | "toolsets">,
  caller: Caller,
  sceneId: string,
  provider: string,
  isOn: boolean,
): Promise<Policy> {
  const scene = await openScene(app.db, caller, sceneId);
  requireOwner(scene, "change policy");
  if (isOn) app.registry.get(provider);

  await changeScene(app.db, scene, "scene", async (tx) => {
    await tx
      .delete(pinnedOnly)
      .where(and(eq(pinnedOnly.sceneId, sceneId), eq(pinnedOnly.provider, provider)));
    if (isOn) await tx.insert(pinnedOnly).values({ sceneId, provider });
  });

  return getPolicy(app, caller, sceneId);
}

function wordingOf({ description, inputSchema }: ToolWording): ToolWording {
  return { description, inputSchema };
}

/** Sets one rule, or with a `null` decision removes it. */
export async function setRule(
  app: Pick<ToolsContext, "db" | "registry" | "toolsets">,
  caller: Caller,
  sceneId: string,
  rule: RuleChange,
): Promise<Policy> {
  const scene = await openScene(app.db, caller, sceneId);
  requireOwner(scene, "change policy");

  const { tool, decision } = rule;
  const provider = rule.provider ?? tool?.split("_")[0];

  if (tool && !tool.startsWith(`${provider}_`))
    throw invalidField("tool", `That is not the name of a tool of ${provider}.`);

  if (tool && decision === "ask_writes") {
    throw invalidField(
      "decision",
      "ask_writes is for a provider or a whole scene.",
      "For one tool, use ask.",
    );
  }

  // A rule about a misspelt name would guard nothing.
  const isFixed = provider && decision && isDeclared(app.registry.get(provider), tool);
  const found =
    tool && decision && !isFixed ? findTool(await app.toolsets.get(scene), tool) : undefined;

  await storeRule(
    app.db,
    scene,
    { provider, tool, decision },
    decision === "allow" && found ? remember(found) : undefined,
  );

  return getPolicy(app, caller, sceneId);
}

/** Allows the very tool that a person has just approved. */
export function allowAlways(db: Db, scene: Scene, found: SceneTool): Promise<void> {
  const { provider, declaration } = found;
  const rule = { provider: provider.id, tool: declaration.name, decision: "allow" } as const;

  return storeRule(db, scene, rule, isDeclared(provider, rule.tool) ? undefined : remember(found));
}

/** Carries over to an accepted version the organisation's rules that allowed the one before it. */
export async function restoreAllowRules(
  tx: Db,
  { orgId }: Scene,
  tool: SceneTool,
  { account, before, after }: ChangedTool,
): Promise<void> {
  const former = fingerprintAt(before.digest, { provider: tool.provider, account });
  const isForTool = eq(policies.tool, tool.declaration.name);
  const sceneIds = tx.select({ id: scenes.id }).from(scenes).where(inOrganisation(orgId));

  const rules = await tx
    .select()
    .from(policies)
    .where(and(isForTool, inArray(policies.sceneId, sceneIds)));

  for (const { sceneId, allowed } of rules) {
    if (!allowed?.fingerprints.includes(former)) continue;

    const fingerprints = allowed.fingerprints
      .filter((each) => each !== former)
      .concat(fingerprintAt(after.digest, { provider: tool.provider, account }));

    await tx
      .update(policies)
      .set({ allowed: { ...remember(tool), fingerprints } })
      .where(and(isForTool, eq(policies.sceneId, sceneId)));
  }
}

/** A tool that is written in the provider's code changes only when the operator changes that. */
function isDeclared(provider: UnifiedProvider, tool: string | undefined): boolean {
  return declaredTools(provider).some(({ name }) => name === tool);
}

function remember({ fingerprints, declaration }: SceneTool): AllowedTool {
  return { fingerprints, ...wordingOf(declaration) };
}

async function storeRule(
  db: Db,
  scene: Scene,
  { provider, tool, decision }: RuleChange,
  allowed?: AllowedTool,
): Promise<void> {
  const sceneId = scene.id;

  await changeScene(db, scene, "scene", async (tx) => {
    await tx
      .delete(policies)
      .where(
        and(
          eq(policies.sceneId, sceneId),
          provider ? eq(policies.provider, provider) : isNull(policies.provider),
          tool ? eq(policies.tool, tool) : isNull(policies.tool),
        ),
      );

    if (decision) await tx.insert(policies).values({ sceneId, provider, tool, decision, allowed });
  });
}
