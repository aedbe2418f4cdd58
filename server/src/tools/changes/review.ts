/** Shows people the tools that their services have changed, and lets an owner accept them. */

import { openScene, requireOwner } from "../../access/authorize";
import { type Caller, requirePerson } from "../../identity/callers";
import { changeScene } from "../../identity/scene-store";
import { PatchbayError, quote } from "../../lib/errors";
import type { ToolVersion } from "../../platform/db/schema/known-tools";
import { digest } from "../../platform/ids";
import type { ToolsContext } from "../context";
import { restoreAllowRules } from "../policy/rules";
import { type ChangedTool, rememberChange } from "./known-tools";

export interface ChangedToolView {
  /** Names this very version, so that nobody accepts one that they have not seen. */
  id: string;
  tool: string;
  accountId: string;
  accountName: string;
  before: ToolVersion;
  after: ToolVersion;
}

export async function listChangedTools(
  app: Pick<ToolsContext, "db" | "toolsets">,
  caller: Caller,
  sceneId: string,
): Promise<{ items: ChangedToolView[] }> {
  const scene = await openScene(app.db, caller, sceneId);
  requirePerson(caller, "review changed tools");

  const { changes } = await app.toolsets.renew(scene);

  return { items: changes.map(toView) };
}

/** Accepts all of them or none, for the whole organisation, and returns those that remain. */
export async function acceptChangedTools(
  app: Pick<ToolsContext, "db" | "toolsets">,
  caller: Caller,
  sceneId: string,
  ids: string[],
): Promise<{ items: ChangedToolView[] }> {
  const scene = await openScene(app.db, caller, sceneId);
  requireOwner(scene, "accept a changed tool");

  const { changes, tools } = await app.toolsets.renew(scene);
  const [current, wanted] = [new Set(changes.map(idOf)), new Set(ids)];

  const stale = ids.find((id) => !current.has(id));
  if (stale !== undefined)
    throw new PatchbayError(
      "conflict",
      `The change ${quote(stale)} is not waiting: it was accepted, its tool has changed again, or its service is unreachable.`,
      { field: "ids", suggestion: "Look at the changed tools again." },
    );

  await changeScene(app.db, scene, "org", async (tx) => {
    for (const change of changes.filter((each) => wanted.has(idOf(each)))) {
      const tool = tools.get(change.name);

      await rememberChange(tx, change);
      if (tool) await restoreAllowRules(tx, scene, tool, change);
    }
  });

  return { items: changes.filter((each) => !wanted.has(idOf(each))).map(toView) };
}

function idOf({ name, after }: ChangedTool): string {
  return digest(`${name} ${after.digest}`);
}

function toView(change: ChangedTool): ChangedToolView {
  const { name, account, before, after } = change;

  return {
    id: idOf(change),
    tool: name,
    accountId: account.id,
    accountName: account.name,
    before: before.version,
    after: after.version,
  };
}
