/** The lists that both the tools and browsing read. */

import { z } from "zod";
import type { Http } from "../../lib/http/http";
import { firstMatches, type Listed } from "../../lib/http/numbered-pages";
import type { Query } from "../../lib/http/url";
import { repositoryPath } from "./ids";
import { list, type Position } from "./paging";
import { IssueSummary } from "./replies-issues";
import { PullRequestSummary } from "./replies-pull-requests";
import { Repository } from "./replies-repositories";

export function listRepositories(http: Http, position: Position): Promise<Listed<Repository>> {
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
): Promise<Listed<IssueSummary>> {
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
): Promise<Listed<z.output<typeof PullRequestSummary>>> {
  return list(http, "/repos/{owner}/{repo}/pulls", position, {
    params: repositoryPath(repository),
    query: { ...filter, sort: "updated", direction: "desc" },
    schema: z.array(PullRequestSummary),
  });
}
