/** The lists that both the tools and browsing read. */

import type { Http, Query } from "patchbay";
import { firstMatches, type NumberedPage } from "patchbay/http";
import { z } from "zod";
import { repositoryPath } from "./ids";
import { list, type Position } from "./paging";
import { IssueSummary } from "./replies-issues";
import { PullRequestSummary } from "./replies-pull-requests";
import { Repository } from "./replies-repositories";

export function listRepositories(
  http: Http,
  position: Position,
): Promise<NumberedPage<Repository>> {
  return list(http, "/user/repos", position, {
    query: { sort: "pushed" },
    schema: z.array(Repository),
  });
}

export function getRepository(http: Http, repository: string): Promise<Repository> {
  return http.get("/repos/{owner}/{repo}", {
    params: repositoryPath(repository),
    schema: Repository,
  });
}

/** GitHub mixes pull requests into this list, and has no way to leave them out. */
export function listIssues(
  http: Http,
  repository: string,
  { page: firstPage, limit }: Position,
  filter: Query = {},
): Promise<NumberedPage<IssueSummary>> {
  const options = {
    params: repositoryPath(repository),
    query: { ...filter, sort: "updated" },
    schema: z.array(IssueSummary),
  };

  return firstMatches(
    firstPage,
    (page) => list(http, "/repos/{owner}/{repo}/issues", { page, limit }, options),
    ({ isPullRequest }) => !isPullRequest,
  );
}

export function listPullRequests(
  http: Http,
  repository: string,
  position: Position,
  filter: Query = {},
): Promise<NumberedPage<z.output<typeof PullRequestSummary>>> {
  return list(http, "/repos/{owner}/{repo}/pulls", position, {
    params: repositoryPath(repository),
    query: { ...filter, sort: "updated", direction: "desc" },
    schema: z.array(PullRequestSummary),
  });
}
