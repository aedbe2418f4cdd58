/** A provider's service URLs, and the settings with which an operator overrides them. */
import type { OAuthDefinition } from "../lib/oauth";
import type { UnifiedProvider } from "./unified";
import { issue, type ValidationIssue } from "./validate/tool";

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
export function checkOverrides(provider: UnifiedProvider, overrides: Addresses): ValidationIssue[] {
  const names = Object.keys(addressesOf(provider));
  const variables = names.map((name) => addressVariable(provider.id, name));

  return Object.keys(overrides)
    .filter((name) => !names.includes(name))
    .map((name) =>
      issue(
        addressVariable(provider.id, name),
        "the provider has no such fixed address",
        variables.length > 0 ? `Set ${variables.join(" or ")}.` : "Remove the variable.",
      ),
    );
}

/** Applies the operator's URL overrides. An OAuth endpoint under an overridden URL overrides with it. */
export function applyOverrides(provider: UnifiedProvider, overrides: Addresses): UnifiedProvider {
  if (Object.keys(overrides).length === 0) return provider;

  const { api, oauth } = provider;
  const { base, ...further } = overrides;

  return {
    ...provider,
    api: api && { ...api, baseUrl: base ?? api.baseUrl },
    addresses: provider.addresses && { ...provider.addresses, ...further },
    oauth: oauth && moveEndpoints(oauth, addressesOf(provider), overrides),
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
