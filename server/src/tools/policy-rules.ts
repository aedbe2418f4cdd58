import { and, eq, isNull } from "drizzle-orm";
import { openScene, requireOwner, requirePerson } from "../identity/access";
import type { Caller } from "../identity/callers";
import { changeScene, type Scene } from "../identity/scene-store";
import { PatchbayError } from "../lib/errors";
import type { Db } from "../platform/database";
import { pinnedOnly, policies } from "../platform/schema/calls";
import { declaredTools } from "../providers/definition";
import { findTool } from "./call/find-tool";
import type { ToolsContext } from "./context";
import { loadPinnedOnly, loadRules, type PolicyRule } from "./policy";

export interface Policy {
  items: PolicyRule[];
  /** The providers of which an AI may touch only what is pinned. */
  pinnedOnly: string[];
}

export async function getPolicy(
  app: ToolsContext,
  caller: Caller,
  sceneId: string,
): Promise<Policy> {
  const scene = await openScene(app, caller, sceneId);
  requirePerson(caller, "read policy");

  return loadPolicy(app.db, scene);
}

export async function setPinnedOnly(
  app: ToolsContext,
  caller: Caller,
  sceneId: string,
  provider: string,
  isOn: boolean,
): Promise<Policy> {
  const scene = await openScene(app, caller, sceneId);
  requireOwner(scene, "change policy");
  if (isOn) app.registry.get(provider);

  return changeScene(app.db, scene, "scene", async (tx) => {
    await tx
      .delete(pinnedOnly)
      .where(and(eq(pinnedOnly.sceneId, sceneId), eq(pinnedOnly.provider, provider)));
    if (isOn) await tx.insert(pinnedOnly).values({ sceneId, provider });

    return loadPolicy(tx, scene);
  });
}

async function loadPolicy(db: Db, scene: Scene): Promise<Policy> {
  return { items: await loadRules(db, scene), pinnedOnly: await loadPinnedOnly(db, scene) };
}

/** Sets one rule, or with a `null` decision removes it. */
export async function setRule(
  app: ToolsContext,
  caller: Caller,
  sceneId: string,
  rule: Omit<PolicyRule, "decision"> & { decision: PolicyRule["decision"] | null },
): Promise<Policy> {
  const scene = await openScene(app, caller, sceneId);
  requireOwner(scene, "change policy");

  const { tool, decision } = rule;
  const provider = rule.provider ?? tool?.split("_")[0];

  if (tool && !tool.startsWith(`${provider}_`)) {
    throw new PatchbayError("invalid_request", `That is not the name of a tool of ${provider}.`, {
      field: "tool",
    });
  }

  if (tool && decision === "ask_writes") {
    throw new PatchbayError("invalid_request", "ask_writes is for a provider or a whole scene.", {
      field: "decision",
      suggestion: "For one tool, use ask.",
    });
  }

  // A rule about a misspelt name would guard nothing.
  if (provider && decision) {
    const isDeclared = declaredTools(app.registry.get(provider)).some(({ name }) => name === tool);
    if (tool && !isDeclared) findTool(await app.toolsets.get(scene), tool);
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

    return loadPolicy(tx, scene);
  });
}
