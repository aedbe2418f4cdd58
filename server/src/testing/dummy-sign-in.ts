import { saveAccount, saveGrant } from "../assets/authorization/save";
import { requireOAuthProvider } from "../assets/authorization/store";
import { changeScene, findScene } from "../identity/scene-store";
import { notFound } from "../lib/errors";
import type { JsonObject } from "../lib/json";
import type { UnifiedProvider } from "../providers/unified";
import type { App } from "../routes/app";

/** Stores an account as a sign-in at its service would have, and returns the asset's id. */
export async function dummySignIn(
  app: App,
  sceneId: string,
  provider: UnifiedProvider,
  accessToken: string,
  fields: JsonObject,
): Promise<string> {
  const scene = await findScene(app.db, sceneId);
  if (!scene) throw notFound("scene", sceneId);

  const owner = requireOAuthProvider(app, provider);
  const parties = { scene, provider, owner, row: { clientId: "test", personId: app.firstOwnerId } };

  const id = crypto.randomUUID();
  const identity = { id, name: String(fields.name ?? `Test ${id.slice(0, 4)}`), fields };
  const signIn = { tokens: { accessToken, reply: {} }, identity };

  return changeScene(app.db, scene, "org", async (tx) => {
    const grantId = await saveGrant(app.keyring, tx, parties, signIn, undefined);

    return saveAccount(tx, parties, identity, grantId, undefined);
  });
}
