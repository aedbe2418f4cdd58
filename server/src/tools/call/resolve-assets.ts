import type { Asset } from "../../job-provider";
import { PatchbayError, quote } from "../../lib/errors";
import { formatPath, isObject } from "../../lib/json";
import type { JsonSchema, SchemaPath } from "../../lib/json-schema";
import type { SceneTool, Toolset } from "../toolset";

export interface Resolved {
  /** With the service's own id in each argument that named a pinned asset. */
  input: unknown;
  /** For each such argument, the accounts in which that asset is pinned. */
  pinnedIn: { field: string; accountIds: string[] }[];
}

/** An argument with `assetType` takes a pinned asset's id, the service's own id, or a pinned asset's name. */
export function resolveAssets(
  toolset: Toolset,
  tool: SceneTool,
  input: unknown,
  accountId: string | undefined,
): Resolved {
  const pinnedIn: Resolved["pinnedIn"] = [];
  if (!tool.hasReferences) return { input, pinnedIn };

  const resolved = mapReferences(input, tool.schema, [], (value, assetType, path) => {
    const field = formatPath(path);
    const [providerId] = assetType.split("_");
    const isOwn = providerId === tool.provider.id;

    const pinned = [
      ...(toolset.assets.get(providerId) ?? []),
      ...toolset.accounts.map(({ asset }) => asset),
    ];
    const matches = findPinned(
      pinned.filter(({ type }) => type === assetType),
      value,
      field,
      isOwn ? accountId : undefined,
    );

    const accountIds = isOwn ? matches.flatMap((asset) => asset.accountId ?? []) : [];
    if (accountIds.length > 0) pinnedIn.push({ field, accountIds });

    return matches.at(0)?.external_id ?? value;
  });

  return { input: resolved, pinnedIn };
}

/** All of the matches have one external id. */
function findPinned(
  pinned: Asset[],
  value: string,
  field: string,
  accountId: string | undefined,
): Asset[] {
  if (/^ast_[0-9a-f]{32}$/.test(value)) {
    const asset = pinned.find(({ id }) => id === value);
    if (asset) return [asset];

    throw new PatchbayError(
      "not_found",
      `${quote(field)} names no asset of that type in this scene.`,
      { field },
    );
  }

  // An id or a name means something only within an account, so a chosen account narrows the search.
  const inAccount = pinned.filter(
    (asset) => !accountId || !asset.accountId || asset.accountId === accountId,
  );

  const byId = inAccount.filter((asset) => asset.external_id === value);
  // Digits are far likelier to be the id of something that is not pinned than to be a name.
  const matches =
    byId.length > 0 || /^\d+$/.test(value) ? byId : inAccount.filter(({ name }) => name === value);
  if (new Set(matches.map((asset) => asset.external_id)).size <= 1) return matches;

  const candidates = matches.map((asset) => `${asset.id} (${quote(asset.external_id)})`).join(", ");

  throw new PatchbayError(
    "invalid_input",
    `Several pinned assets are named ${quote(value)}: ${candidates}.`,
    {
      field,
      suggestion: "Pass the id of one of them.",
    },
  );
}

type Replace = (value: string, assetType: string, path: SchemaPath) => string;

function mapReferences(
  value: unknown,
  schema: JsonSchema | undefined,
  path: SchemaPath,
  replace: Replace,
): unknown {
  if (!isObject(schema)) return value;

  const forms = [schema, ...(schema.anyOf ?? []), ...(schema.oneOf ?? []), ...(schema.allOf ?? [])];
  const assetType = forms.find((form) => form.assetType)?.assetType;

  if (Array.isArray(value)) {
    // On an array, the keyword is about its items.
    const items = { assetType, ...forms.find((form) => form.items)?.items };

    return value.map((item, index) => mapReferences(item, items, [...path, index], replace));
  }

  if (isObject(value)) {
    const schemaOf = (name: string): JsonSchema | undefined =>
      forms.find((form) => form.properties?.[name])?.properties?.[name];

    return Object.fromEntries(
      Object.entries(value).map(([name, child]) => [
        name,
        mapReferences(child, schemaOf(name), [...path, name], replace),
      ]),
    );
  }

  if (!assetType || (typeof value !== "string" && typeof value !== "number")) return value;

  const replaced = replace(String(value), assetType, path);

  return replaced === String(value) ? value : replaced;
}
