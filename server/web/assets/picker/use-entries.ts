import { useMemo } from "react";
import type { Asset, AssetType, BrowseItem, BrowsePage, Provider } from "../../api/contract";
import { useAll, usePages } from "../../api/queries";
import { useHere } from "../../shell/scene";
import { ACCOUNT } from "../types";

/** An item, or the name of the group that follows. */
export type Entry = BrowseItem | string;

interface Entries extends Pick<BrowsePage, "needsConnection" | "message" | "error"> {
  pages: ReturnType<typeof usePages<"browse">>;
  entries: Entry[];
}

/** Assets of this type that were created by a form, followed by the items that the service lists. */
export function useEntries(
  provider: Provider,
  type: AssetType,
  filter: { accountId?: string; parentId?: string; search: string },
): Entries {
  const sceneId = useHere().scene.id;

  // Browsing calls the service, so the result is cached while the picker is open.
  const pages = usePages(
    "browse",
    {
      provider: provider.id,
      query: { sceneId, type: provider.hasBrowse ? type.id : ACCOUNT, ...filter },
    },
    { staleTime: Number.POSITIVE_INFINITY },
  );
  const { data: own } = useAll(
    "listAssets",
    { id: sceneId, query: { type: type.type, ...filter } },
    { enabled: type.crud.create !== undefined && type.id !== ACCOUNT },
  );

  const all = pages.data?.pages;
  const entries = useMemo(() => toEntries(own ?? [], all ?? []), [own, all]);

  return {
    pages,
    entries,
    needsConnection: all?.[0].needsConnection ?? false,
    message: all?.[0].message,
    error: all?.find((page) => page.error)?.error,
  };
}

function toEntries(own: Asset[], pages: BrowsePage[]): Entry[] {
  const listed = new Set(pages.flatMap(({ items }) => items.map(({ assetId }) => assetId)));

  const entries: Entry[] = own
    .filter(({ id, externalId }) => id === externalId && !listed.has(id))
    .map(({ id, type, name, accountId, display }) => ({
      id,
      assetId: id,
      type,
      name,
      accountId,
      display,
    }));

  let heading: string | undefined;

  for (const { items, groups } of pages) {
    let start = 0;

    for (const { name, count } of groups ?? [{ name: undefined, count: items.length }]) {
      // A group may continue on the next page.
      if (name && name !== heading) entries.push(name);

      entries.push(...items.slice(start, start + count));
      heading = name;
      start += count;
    }
  }

  return entries;
}
