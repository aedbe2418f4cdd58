/** How a provider's accounts are connected, worked out from its definition. */
import type { DiscoveredOAuth, OAuthDefinition } from "../lib/oauth";
import type { CrudDefinition } from "./base";
import { ACCOUNT_TYPE } from "./definition";
import type { UnifiedProvider } from "./unified";

export type ConnectMethod = NonNullable<CrudDefinition["create"]>["method"];

/** A provider that has endpoints of its own. Grants and apps belong to it. */
export type OAuthProvider = UnifiedProvider & {
  oauth: OAuthDefinition;
  discovered?: DiscoveredOAuth;
};

type Find = (id: string) => UnifiedProvider | undefined;

function creationOf(provider: UnifiedProvider): CrudDefinition["create"] {
  return provider.assetTypes.find(({ id }) => id === ACCOUNT_TYPE)?.crud?.create;
}

export function hasOAuth(provider: UnifiedProvider | undefined): provider is OAuthProvider {
  return provider?.oauth !== undefined;
}

export function oauthProviderIdOf(provider: UnifiedProvider): string {
  return provider.auth.oauthProvider ?? creationOf(provider)?.oauthProvider ?? provider.id;
}

/** The provider whose OAuth this one uses, which may be itself. */
export function oauthProviderOf(provider: UnifiedProvider, find: Find): OAuthProvider | undefined {
  const id = oauthProviderIdOf(provider);
  const owner = id === provider.id ? provider : find(id);

  return hasOAuth(owner) ? owner : undefined;
}

/** Every way to connect an account, with the declared one first. */
export function connectMethodsOf(provider: UnifiedProvider, find: Find): ConnectMethod[] {
  const creation = creationOf(provider);
  const oauth = oauthProviderOf(provider, find)?.oauth;

  const offered: ConnectMethod[] = [];
  if (oauth?.authorizeUrl || provider.discoverOAuth) offered.push("oauth");
  if (oauth?.deviceUrl || oauth?.device) offered.push("device_code");
  if (creation?.method === "form" || creation?.fields?.length) offered.push("form");

  return offered.sort((a, b) => Number(b === creation?.method) - Number(a === creation?.method));
}

/** What a grant must allow for this provider: its own scopes, its service's, and those that all who share it need. */
export function scopesOf(provider: UnifiedProvider, owner: OAuthProvider): string[] {
  const service = creationOf(provider)?.service;
  const ofService = service ? owner.oauth.services?.[service] : undefined;

  return [
    ...new Set(
      [owner.auth.scopes, provider.auth.scopes, ofService].flatMap((scopes) => scopes ?? []),
    ),
  ];
}
