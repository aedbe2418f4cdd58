/** Where a provider's service is, and how an operator moves it. */
import type { OAuthDefinition } from "../lib/oauth";
import type { UnifiedProvider } from "./unified";
import type { Fault } from "./validate/tool";

/** URLs by the name of the address. */
export type Addresses = Record<string, string>;

const ENDPOINTS = ["tokenUrl", "authorizeUrl", "deviceUrl", "revokeUrl", "userinfoUrl"] as const;

export function baseUrlOf({ api }: UnifiedProvider): string | undefined {
  return typeof api?.baseUrl === "string" ? api.baseUrl : undefined;
}

/** Every fixed address. That of `api` is named `base`. */
export function addressesOf(provider: UnifiedProvider): Addresses {
  const base = baseUrlOf(provider);

  return { ...(base && { base }), ...provider.addresses };
}

export function addressVariable(providerId: string, name: string): string {
  return `PATCHBAY_${providerId}_${name}_URL`.toUpperCase();
}

/** A misspelt variable must not leave requests going to the address that it was meant to replace. */
export function checkMoves(provider: UnifiedProvider, moves: Addresses): Fault[] {
  const names = Object.keys(addressesOf(provider));
  const variables = names.map((name) => addressVariable(provider.id, name));

  return Object.keys(moves)
    .filter((name) => !names.includes(name))
    .map((name) => ({
      place: addressVariable(provider.id, name),
      problem: "the provider has no such fixed address",
      mend: variables.length > 0 ? `Set ${variables.join(" or ")}.` : "Remove the variable.",
    }));
}

/** The provider at the operator's addresses. An OAuth endpoint moves with the address that it lies under. */
export function moveProvider(provider: UnifiedProvider, moves: Addresses): UnifiedProvider {
  if (Object.keys(moves).length === 0) return provider;

  const { api, oauth } = provider;
  const { base, ...further } = moves;

  return {
    ...provider,
    api: api && { ...api, baseUrl: base ?? api.baseUrl },
    addresses: provider.addresses && { ...provider.addresses, ...further },
    oauth: oauth && moveEndpoints(oauth, addressesOf(provider), moves),
  };
}

function moveEndpoints(oauth: OAuthDefinition, from: Addresses, to: Addresses): OAuthDefinition {
  const moved = { ...oauth };
  const longestFirst = Object.entries(from).sort(([, a], [, b]) => b.length - a.length);

  for (const member of [...ENDPOINTS, "issuer"] as const) {
    const url = oauth[member] ?? "";
    const [name, former] = longestFirst.find(([, each]) => `${url}/`.startsWith(`${each}/`)) ?? [];

    if (name && former && to[name]) moved[member] = to[name] + url.slice(former.length);
  }

  return moved;
}
