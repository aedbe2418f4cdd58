import type { AccountsContext } from "../accounts/context";
import { type BrowsePage, type BrowseRequest, browseScene } from "../assets/browse";
import { openScene } from "../identity/access";
import type { Caller } from "../identity/callers";
import { PatchbayError } from "../lib/errors";
import { decide, loadRules } from "./policy";

/** Browsing, under the scene's policy. It cannot wait for approval, so an agent needs `allow`. */
export async function browse(
  app: AccountsContext,
  caller: Caller,
  providerId: string,
  { sceneId, ...request }: BrowseRequest & { sceneId: string },
): Promise<BrowsePage> {
  const scene = await openScene(app, caller, sceneId);
  const provider = app.registry.get(providerId);

  if (caller.kind === "agent" && decide(await loadRules(app.db, scene), provider.id) !== "allow") {
    throw new PatchbayError(
      "denied",
      `This scene's policy does not let a scene token browse ${provider.name}.`,
    );
  }

  return browseScene(app, scene, provider, request);
}
