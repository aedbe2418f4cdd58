import { api } from "../api/client";
import type { Authorization } from "../api/contract";

export interface Target {
  provider: string;
  sceneId: string;
  /** The account to reconnect. */
  assetId?: string;
}

/** Begins a sign-in at the service. For the code flow, that leaves this page. */
export async function beginSignIn(
  { provider, sceneId, assetId }: Target,
  method: Authorization["method"],
  shareWith?: string,
): Promise<Authorization> {
  const action = assetId ? "reconnect" : "create";
  const begun = await api("crud", {
    provider,
    body: { sceneId, type: "account", action, assetId, method, shareWith },
  });

  if (!("status" in begun)) throw new Error("The server did not start a sign-in.");
  if (begun.authorizationUrl) location.assign(begun.authorizationUrl);

  return begun;
}
