import {
  type BrowsableItem,
  type Browse,
  type BrowseResult,
  browseAccounts,
  type Http,
} from "patchbay";
import { firstMatches, type NumberedPage, pageOfCursor } from "patchbay/http";
import { hasStatus } from "./errors";
import { isRepositoryId } from "./ids";
import { getRepository, listIssues, listPullRequests, listRepositories } from "./lists";
import { LARGEST_PAGE, type Position } from "./paging";
import { IssueSummary } from "./replies-issues";
import type { Repository } from "./replies-repositories";
import { search } from "./search";

type Numbered = Pick<IssueSummary, "number" | "title" | "state" | "author" | "updatedAt" | "url">;

export const browse: Browse = async (params, { account, http }) => {
  const { type, parentId: repository, search: words, cursor } = params;
  if (type === "account" || !account) return browseAccounts(params.sceneId, "github");

  const position = { page: pageOfCursor(cursor), limit: LARGEST_PAGE };

  if (type === "repository")
    return toResult(await findRepositories(http, position, words), repositoryItem);

  if (!repository) return { items: [], message: "Open a repository first." };

  const [qualifier, listOpen] =
    type === "issue" ? ["is:issue", listIssues] : ["is:pr", listPullRequests];

  // Unlike the list, a search also finds what is closed.
  const found: NumberedPage<Numbered> = words
    ? await search(
        http,
        "/search/issues",
        { ...position, repository, query: `${qualifier} ${words}` },
        { item: IssueSummary },
      )
    : await listOpen(http, repository, position);

  return toResult(found, (each) => numberedItem(repository, each));
};

/** GitHub's search cannot be limited to an account's repositories, so their list is filtered here. */
async function findRepositories(
  http: Http,
  position: Position,
  words: string = "",
): Promise<NumberedPage<Repository>> {
  // A full name also finds somebody else's public repository.
  if (isRepositoryId(words) && position.page === 1) {
    try {
      return { items: [await getRepository(http, words)] };
    } catch (thrown) {
      if (!hasStatus(thrown, 404)) throw thrown;
    }
  }

  return firstMatches(
    position.page,
    (page) => listRepositories(http, { ...position, page }),
    ({ repository, description = "" }) =>
      `${repository} ${description}`.toLowerCase().includes(words.toLowerCase()),
  );
}

function toResult<T>(
  { items, nextPage }: NumberedPage<T>,
  toItem: (each: T) => BrowsableItem,
): BrowseResult {
  return { items: items.map(toItem), nextCursor: nextPage?.toString() };
}

function repositoryItem({ repository, description, ...metadata }: Repository): BrowsableItem {
  return { id: repository, name: repository, description, metadata };
}

function numberedItem(
  repository: string,
  { number, title, state, author, updatedAt, url }: Numbered,
): BrowsableItem {
  return {
    id: `${repository}#${number}`,
    name: title,
    parentId: repository,
    metadata: { number, state, author, updatedAt, url },
  };
}
