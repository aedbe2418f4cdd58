import type { Asset } from "../../job-provider";
import { PatchbayError, quote } from "../../lib/errors";
import { formatPath } from "../../lib/json";
import type { SceneTool, Toolset } from "../toolset/toolset";
import { mapReferences } from "./references";

export interface Resolved {
  /** With the service's own id in each argument that named a pinned asset. */
  input: unknown;
  /** For each such argument, the asset in every account where it is pinned. */
  pinned: { field: string; matches: Asset[] }[];
}

export interface Resolving {
  /** The account that the call names. */
  accountId?: string;
  /** The providers of which the caller may touch only what is pinned. */
  pinnedOnly: string[];
}

const CANDIDATES_LISTED = 20;

/** An argument with `assetType` takes a pinned asset's id, the service's own id, or a pinned asset's name. */
export function resolveAssets(
  toolset: Toolset,
  tool: SceneTool,
  input: unknown,
  { accountId, pinnedOnly }: Resolving,
): Resolved {
  const { provider } = tool;
  const isRestricted = pinnedOnly.includes(provider.id);
  const pinned: Resolved["pinned"] = [];
  if (!tool.hasReferences && !isRestricted) return { input, pinned };

  const resolved = mapReferences(input, [tool.schema], {
    reference(value, assetType, path): unknown {
      const field = formatPath(path);
      const [owner] = assetType.split("_");
      const known = toolset.assetsByType.get(assetType) ?? [];

      const isId = typeof value === "string" || typeof value === "number";
      const matches = isId
        ? findPinned(known, String(value), field, owner === provider.id ? accountId : undefined)
        : [];

      if (matches.length === 0) {
        if (value !== null && pinnedOnly.includes(owner))
          throw notPinned(`${quote(field)} is not a pinned asset`, field, known);

        return value;
      }

      pinned.push({ field, matches });

      return matches[0].external_id === String(value) ? value : matches[0].external_id;
    },

    // A handler may read more than its schema says.
    undeclared(path): void {
      if (isRestricted)
        throw notPinned(
          `${quote(formatPath(path))} is not an argument of this tool`,
          formatPath(path),
          [],
        );
    },
  });

  if (
    isRestricted &&
    !pinned.some(({ matches: [asset] }) => isResourceOf(provider.id, asset.type))
  ) {
    throw notPinned(
      "This call names no pinned asset",
      undefined,
      toolset.assets.get(provider.id) ?? [],
    );
  }

  return { input: resolved, pinned };
}

/** An account does not count as a resource, since naming it does not limit what a call touches. */
export function isResourceOf(providerId: string, assetType: string): boolean {
  return assetType.startsWith(`${providerId}_`) && assetType !== `${providerId}_account`;
}

/** All of the matches have one external id. */
function findPinned(
  known: Asset[],
  value: string,
  field: string,
  accountId: string | undefined,
): Asset[] {
  if (/^ast_[0-9a-f]{32}$/.test(value)) {
    const asset = known.find(({ id }) => id === value);
    if (asset) return [asset];

    throw new PatchbayError(
      "not_found",
      `${quote(field)} names no asset of that type in this scene.`,
      { field },
    );
  }

  // An id or a name means something only within an account, so a chosen account narrows the search.
  const inAccount = (asset: Asset): boolean =>
    !accountId || !asset.accountId || asset.accountId === accountId;

  const byId = known.filter((asset) => asset.external_id === value && inAccount(asset));

  // Digits are far likelier to be the id of something that is not pinned than to be a name.
  const matches =
    byId.length > 0 || /^\d+$/.test(value)
      ? byId
      : known.filter((asset) => asset.name === value && inAccount(asset));
  if (new Set(matches.map((asset) => asset.external_id)).size <= 1) return matches;

  throw new PatchbayError(
    "invalid_input",
    `Several pinned assets are named ${quote(value)}: ${describe(matches, (asset) => `${asset.id} (${placeOf(asset)})`)}.`,
    {
      field,
      suggestion: "Pass the id of one of them.",
    },
  );
}

/** What tells it from others of its name. */
function placeOf({ external_id, parentId, accountId }: Asset): string {
  return [
    quote(external_id),
    parentId && `under ${quote(parentId)}`,
    accountId && `in ${accountId}`,
  ]
    .filter(Boolean)
    .join(" ");
}

function notPinned(problem: string, field: string | undefined, choices: Asset[]): PatchbayError {
  return new PatchbayError("denied", `${problem}, and this scene allows only what is pinned.`, {
    field,
    suggestion:
      choices.length > 0
        ? `Pinned: ${describe(choices, (asset) => quote(asset.external_id))}.`
        : undefined,
  });
}

function describe(assets: Asset[], one: (asset: Asset) => string): string {
  const rest = assets.length - CANDIDATES_LISTED;

  return (
    assets.slice(0, CANDIDATES_LISTED).map(one).join(", ") + (rest > 0 ? `, and ${rest} more` : "")
  );
}
