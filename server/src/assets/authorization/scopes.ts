import type { Tokens } from "../../accounts/oauth/token-reply";
import { PatchbayError } from "../../lib/errors";
import type { AssetRow } from "../../platform/db/schema/assets";
import { type OAuthProvider, scopesOf } from "../../providers/oauth-definition";
import type { ProviderRegistry } from "../../providers/registry";
import { type Attempt, SharedGrantScopeError } from "./store";

/** Services grant these without listing them. */
const UNLISTED_SCOPES = ["openid", "offline_access"];

const GRANT_ALL = "Start again, and leave every permission ticked.";

export function scopesNeededBy(
  registry: ProviderRegistry,
  owner: OAuthProvider,
  account: Pick<AssetRow, "provider">,
): string[] {
  const provider = registry.find(account.provider);

  return provider ? scopesOf(provider, owner) : [];
}

/** Returns an error if the person did not grant every scope that the provider needs. */
export function partialConsent(
  { row, provider, owner }: Attempt,
  { scopes: granted = row.scopes }: Tokens,
): PatchbayError | undefined {
  const lacking = missing(scopesOf(provider, owner), granted);
  if (lacking.length === 0) return undefined;

  return new PatchbayError(
    "consent_incomplete",
    `${provider.name} needs access that was not given: ${lacking.join(", ")}. Nothing was changed.`,
    {
      suggestion: GRANT_ALL,
    },
  );
}

export function refuseNarrowing(
  registry: ProviderRegistry,
  { row, owner }: Attempt,
  { scopes: granted = row.scopes }: Tokens,
  siblings: AssetRow[],
): void {
  for (const sibling of siblings) {
    const lacking = missing(scopesNeededBy(registry, owner, sibling), granted);
    if (lacking.length === 0) continue;

    throw new SharedGrantScopeError(
      `${registry.get(sibling.provider).name} shares this sign-in, and would lose its access: ${lacking.join(", ")}. Nothing was changed.`,
      missing(lacking, row.scopes).length === 0 ? GRANT_ALL : "Start again, asking for that too.",
      sibling.id,
    );
  }
}

function missing(needed: string[], given: string[]): string[] {
  return needed.filter((scope) => !given.includes(scope) && !UNLISTED_SCOPES.includes(scope));
}
