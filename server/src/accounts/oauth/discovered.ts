/** OAuth for a provider whose endpoints differ by account, and are discovered at sign-in. */

import type { DiscoveredOAuth, OAuthDefinition } from "../../lib/oauth";
import type { Keyring } from "../../platform/crypto/keyring";
import type { AssetRow } from "../../platform/db/schema/assets";
import type { OAuthProvider } from "../../providers/oauth-definition";
import type { UnifiedProvider } from "../../providers/unified";
import type { AccountsContext } from "../context";
import { Redactor } from "../secrets/redactor";
import { redirectUriOf } from "./apps";

/** Runs discovery for the account, and returns the provider with the endpoints that it found. */
export async function discoverOwner(
  app: Pick<AccountsContext, "publicUrl" | "confine">,
  provider: UnifiedProvider,
  account: AssetRow,
): Promise<OAuthProvider | undefined> {
  const discovered = await app.confine(
    { provider, sceneId: account.sceneId, redactor: new Redactor([]) },
    { activity: "Finding the sign-in server", limit: "oauthTimeoutMs", supplied: account.fields },
    () =>
      provider.discoverOAuth?.({
        fields: structuredClone(account.fields),
        redirectUri: redirectUriOf(app, provider),
      }),
  );

  return discovered && toOwner(provider, discovered);
}

/** The provider with the discovered endpoints stored in an authorization or a grant, if any. */
export function openDiscovery(
  keyring: Keyring,
  provider: UnifiedProvider | undefined,
  { id, sealedDiscovery }: { id: string; sealedDiscovery: string | null },
): OAuthProvider | undefined {
  return provider && sealedDiscovery
    ? toOwner(provider, keyring.open(id, sealedDiscovery))
    : undefined;
}

export function sealDiscovery(
  keyring: Keyring,
  rowId: string,
  { discovered }: OAuthProvider,
): string | undefined {
  return discovered && keyring.seal(rowId, discovered);
}

function toOwner(provider: UnifiedProvider, discovered: DiscoveredOAuth): OAuthProvider {
  const { endpoints, resource } = discovered;

  const oauth: OAuthDefinition = {
    ...endpoints,
    authorizeParams: { resource },
    exchange: ({ params, redirectUri, codeVerifier }, { requestTokens }) =>
      requestTokens("authorization_code", {
        code: params.code ?? "",
        redirect_uri: redirectUri,
        code_verifier: codeVerifier,
        resource,
      }),
    refresh: (refreshToken, { requestTokens }) =>
      requestTokens("refresh_token", { refresh_token: refreshToken, resource }),
  };

  return { ...provider, oauth, discovered };
}
