/** Look-ups in a provider's hierarchy of asset types. */
import type { AssetType, Provider } from "../api/contract";

export const ACCOUNT = "account";

export interface TypeOfProvider {
  provider: Provider;
  type: AssetType;
}

export function accountTypeOf({ assetTypes }: Provider): AssetType | undefined {
  return assetTypes.find(({ id }) => id === ACCOUNT);
}

/** Accepts `provider/type` (as in assets) and `provider_type` (as in schemas). */
export function findType(providers: Provider[], name: string): TypeOfProvider | undefined {
  return providers
    .flatMap((provider) => provider.assetTypes.map((type) => ({ provider, type })))
    .find(({ type }) => [type.type, type.type.replace("/", "_")].includes(name));
}

/** The types at the top level of the picker. */
export function topTypesOf({ assetTypes, hasBrowse }: Provider): AssetType[] {
  return assetTypes.filter(
    ({ id, parent = ACCOUNT, crud }) =>
      id !== ACCOUNT && parent === ACCOUNT && (hasBrowse || crud.create),
  );
}

export function typesUnder({ assetTypes }: Provider, { id }: AssetType): AssetType[] {
  return assetTypes.filter(({ parent, alsoUnder }) => parent === id || alsoUnder.includes(id));
}

/** Whether one type is reachable from the other by opening children. */
export function leadsTo(provider: Provider, from: AssetType, goal: AssetType): boolean {
  const reached = new Set([from]);
  for (const type of reached) for (const under of typesUnder(provider, type)) reached.add(under);

  return reached.has(goal);
}
