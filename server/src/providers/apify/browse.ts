import type { BrowsableItem, Browse, BrowseResult } from "patchbay";
import { pageOfCursor } from "patchbay/http";
import { listActors, searchStore } from "./actors";
import { getList, type Listing } from "./paging";
import { type Actor, Dataset, type Run } from "./replies";
import { listRuns } from "./runs";

const PAGE_SIZE = 50;

export const browse: Browse = async ({ type, parentId, search, cursor }, { http }) => {
  const at = { page: pageOfCursor(cursor), limit: PAGE_SIZE };

  if (type === "run") return toResult(await listRuns(http, at, { actor: parentId }), runItem);

  if (type === "dataset") {
    const datasets = await getList(http, "/datasets", { item: Dataset, at, query: { desc: true } });

    return toResult(datasets, ({ id, name = id, ...metadata }) => ({ id, name, metadata }));
  }

  const actors = await (search ? searchStore(http, at, { search }) : listActors(http, at));

  return toResult(actors, actorItem);
};

function toResult<T>(listing: Listing<T>, toItem: (each: T) => BrowsableItem): BrowseResult {
  return { items: listing.items.map(toItem), nextCursor: listing.nextPage?.toString() };
}

function actorItem({ id, username, name, title, description }: Actor): BrowsableItem {
  return { id, name: title || name, description, metadata: { fullName: `${username}/${name}` } };
}

function runItem({ id, actId, status, startedAt }: Run): BrowsableItem {
  return { id, name: `Run ${id}`, parentId: actId, metadata: { status, startedAt } };
}
