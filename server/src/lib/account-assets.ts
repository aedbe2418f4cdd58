import type { Asset } from "./asset";
import type { BrowseParams, BrowseResult } from "./browse";
import { PatchbayError, quote } from "./errors";
import { currentScope } from "./scope/provider-scope";

/**
 * The accounts that the running provider code may see: the one it was called for, or none.
 * Patchbay calls it once for each account, so taking the first is always right.
 *
 * @example
 * const [account] = await getAccountAssets(params.sceneId, "tides");
 */
export async function getAccountAssets(sceneId: string, providerId: string): Promise<Asset[]> {
  const scope = currentScope();

  if (!scope) {
    throw new PatchbayError(
      "provider_error",
      "getAccountAssets works only while Patchbay runs a provider's code.",
    );
  }

  if (sceneId !== scope.sceneId || providerId !== scope.providerId) {
    throw new PatchbayError(
      "provider_error",
      `${quote(scope.providerId)} may read only its own accounts, in the scene that it was called for.`,
    );
  }

  return scope.account ? [scope.account] : [];
}

/**
 * The result of browsing the `account` type.
 *
 * @example
 * if (params.type === "account") return browseAccounts(params.sceneId, "tides");
 */
export async function browseAccounts(
  sceneId: string,
  providerId: string,
  { defaultName = "Account" }: { defaultName?: string } = {},
): Promise<BrowseResult> {
  const accounts = await getAccountAssets(sceneId, providerId);

  if (accounts.length === 0) {
    return { items: [], needsConnection: true, message: "Connect an account to begin." };
  }

  return { items: accounts.map(({ id, name }) => ({ id, name: name || defaultName })) };
}

/**
 * The whole `browse` of a provider that has nothing to browse but its accounts.
 *
 * @example
 * browse: accountBrowse("tides", "Tides Account")
 */
export function accountBrowse(
  providerId: string,
  defaultName?: string,
): (params: BrowseParams) => Promise<BrowseResult> {
  return async ({ sceneId, type }) =>
    type === "account" ? browseAccounts(sceneId, providerId, { defaultName }) : { items: [] };
}
