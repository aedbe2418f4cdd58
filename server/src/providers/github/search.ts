/** GitHub's search, for the tools and for browsing. */

import { type Http, PatchbayError } from "patchbay";
import type { NumberedPage } from "patchbay/http";
import { z } from "zod";
import { repositoryPath } from "./ids";
import type { Position } from "./paging";

export interface Search extends Position {
  query: string;
  /** Results from any other repository are dropped, whatever the query says. */
  repository?: string;
  sort?: string;
}

export interface Found<T> extends NumberedPage<T> {
  total: number;
  /** GitHub ran out of time, so there may be more. */
  incomplete?: boolean;
}

const WIDENS_SCOPE = /(^|[\s(])(repo|org|user|owner):/i;

export async function search<T extends { repository?: string }>(
  http: Http,
  path: string,
  { query, repository, sort, page, limit }: Search,
  { item, headers }: { item: z.ZodType<T>; headers?: Record<string, string> },
): Promise<Found<T>> {
  const { value, nextLink } = await http.page(path, {
    query: { q: repository ? within(repository, query) : query, sort, page, per_page: limit },
    headers,
    schema: z.object({
      total_count: z.number(),
      incomplete_results: z.boolean().optional(),
      items: z.array(item),
    }),
  });

  // An OR in the query can still reach past the qualifier.
  const isInScope = (found: T): boolean =>
    !repository || found.repository?.toLowerCase() === repository.toLowerCase();

  return {
    total: value.total_count,
    incomplete: value.incomplete_results || undefined,
    items: value.items.filter(isInScope),
    nextPage: nextLink ? page + 1 : undefined,
  };
}

/** GitHub adds scopes together, so a second one would reach past a pinned repository. */
function within(repository: string, query: string): string {
  if (WIDENS_SCOPE.test(query)) {
    throw new PatchbayError(
      "invalid_input",
      "A search in one repository cannot have repo:, org:, user: or owner: in its query.",
      { field: "query" },
    );
  }

  const { owner, repo } = repositoryPath(repository);

  return `repo:${owner}/${repo} ${query}`;
}
