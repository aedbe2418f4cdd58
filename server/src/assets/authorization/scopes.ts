import { PatchbayError } from "../../lib/errors";
import type { AssetRow } from "../../platform/db/schema/assets";
import { type OAuthProvider, scopesOf } from "../../providers/oauth-definition";
import type { UnifiedProvider } from "../../providers/unified";
import type { AssetsContext } from "../context";

/** Services grant these without listing them. */
const UNLISTED_SCOPES = ["openid", "offline_access"];

const TICK_ALL = "Begin again, and leave every permission ticked.";

export interface Consent {
  asked: string[];
  granted: string[];
}

/** New tokens would replace those of another account, which would lose what it has. */
export class TooNarrow extends PatchbayError {
  constructor(
    message: string,
    suggestion: string,
    readonly shareWith: string,
  ) {
    super("consent_incomplete", message, { suggestion });
  }
}

export function scopesNeededBy(
  { registry }: Pick<AssetsContext, "registry">,
  owner: OAuthProvider,
  account: Pick<AssetRow, "provider">,
): string[] {
  const provider = registry.find(account.provider);

  return provider ? scopesOf(provider, owner) : [];
}

/** The error for a person who left out something that the provider needs, if they did. */
export function partialConsent(
  provider: UnifiedProvider,
  owner: OAuthProvider,
  { granted }: Consent,
): PatchbayError | undefined {
  const lacking = missing(scopesOf(provider, owner), granted);
  if (lacking.length === 0) return undefined;

  return new PatchbayError(
    "consent_incomplete",
    `${provider.name} needs access that was not given: ${lacking.join(", ")}. Nothing was changed.`,
    {
      suggestion: TICK_ALL,
    },
  );
}

export function refuseNarrowing(
  app: Pick<AssetsContext, "registry">,
  owner: OAuthProvider,
  { asked, granted }: Consent,
  siblings: AssetRow[],
): void {
  for (const sibling of siblings) {
    const lacking = missing(scopesNeededBy(app, owner, sibling), granted);
    if (lacking.length === 0) continue;

    throw new TooNarrow(
      `${app.registry.get(sibling.provider).name} shares this sign-in, and would lose its access: ${lacking.join(", ")}. Nothing was changed.`,
      missing(lacking, asked).length === 0 ? TICK_ALL : "Begin again, asking for that too.",
      sibling.id,
    );
  }
}

function missing(needed: string[], given: string[]): string[] {
  return needed.filter((scope) => !given.includes(scope) && !UNLISTED_SCOPES.includes(scope));
}
