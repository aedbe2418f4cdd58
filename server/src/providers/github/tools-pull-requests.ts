import { PatchbayError, type Tools } from "patchbay";
import { z } from "zod";
import { advise } from "./errors";
import { pullRequestPath, repository, repositoryPath, whichPullRequest } from "./ids";
import { listPullRequests } from "./lists";
import { list, named, paging } from "./paging";
import { pullRequestStatus } from "./pull-request-status";
import { PullRequestSummary } from "./replies-pull-requests";
import { ChangedFile } from "./replies-repositories";

const Merge = z.object({ merged: z.boolean(), sha: z.string(), message: z.string() });

export const pullRequestTools: Tools = (tool) => [
  tool({
    name: "github_list_pull_requests",
    description:
      "A repository's pull requests, the last updated first. To find them by words or people, use github_search_issues.",
    readOnly: true,
    input: z.object({
      repository,
      state: z.enum(["open", "closed", "all"]).default("open"),
      base: z.string().optional().describe("The branch that they merge into"),
      head: z.string().optional().describe("The branch with the changes. In a fork: owner:branch"),
      ...paging,
    }),
    run({ repository, state, base, head, ...position }, { http }) {
      // GitHub ignores a head that does not name its owner.
      const owned = head?.includes(":")
        ? head
        : head && `${repositoryPath(repository).owner}:${head}`;

      return listPullRequests(http, repository, position, { state, base, head: owned }).then(
        named("pullRequests"),
      );
    },
  }),

  tool({
    name: "github_get_pull_request",
    description:
      "A pull request with its text, headSha, whether it can merge, and its failed and pending checks. Pass a failed check's jobId to github_get_job_log.",
    readOnly: true,
    input: z.object(whichPullRequest),
    run: (which, { http }) => pullRequestStatus(http, pullRequestPath(which)),
  }),

  tool({
    name: "github_list_pull_request_files",
    description:
      "A pull request's diff, file by file. A binary file or a very large change has no patch.",
    readOnly: true,
    input: z.object({
      ...whichPullRequest,
      withPatches: z.boolean().default(true).describe("False gives only paths and counts"),
      ...paging,
    }),
    run: (input, { http }) =>
      list(http, "/repos/{owner}/{repo}/pulls/{number}/files", input, {
        params: pullRequestPath(input),
        schema: z.array(
          ChangedFile.transform((file) =>
            input.withPatches ? file : { ...file, patch: undefined },
          ),
        ),
      }).then(named("files")),
  }),

  tool({
    name: "github_create_pull_request",
    description: "Open a pull request from a branch that already has its commits.",
    requiresApproval: true,
    destructive: false,
    input: z.object({
      repository,
      title: z.string().min(1),
      head: z.string().min(1).describe("The branch with the changes. In a fork: owner:branch"),
      base: z.string().min(1).describe("The branch to merge into"),
      body: z.string().optional().describe("Markdown"),
      draft: z.boolean().optional(),
    }),
    run: ({ repository, ...json }, { http }) =>
      http.post("/repos/{owner}/{repo}/pulls", {
        params: repositoryPath(repository),
        json,
        schema: PullRequestSummary,
      }),
  }),

  tool({
    name: "github_update_pull_request",
    description:
      "Close, reopen, edit or retarget a pull request. For labels and assignees, give its number to github_update_issue.",
    requiresApproval: true,
    input: z.object({
      ...whichPullRequest,
      title: z.string().min(1).optional(),
      body: z.string().optional().describe("Markdown. It replaces the whole text"),
      state: z.enum(["open", "closed"]).optional(),
      base: z.string().min(1).optional().describe("The branch to merge into"),
    }),
    run({ title, body, state, base, ...which }, { http }) {
      const json = { title, body, state, base };

      if (Object.values(json).every((value) => value === undefined))
        throw new PatchbayError("invalid_input", "Give at least one thing to change.");

      return http.patch("/repos/{owner}/{repo}/pulls/{number}", {
        params: pullRequestPath(which),
        json,
        schema: PullRequestSummary,
      });
    },
  }),

  tool({
    name: "github_merge_pull_request",
    description:
      "Merge a pull request, unless it has gained commits since it was looked at. First see its checks with github_get_pull_request.",
    requiresApproval: true,
    input: z.object({
      ...whichPullRequest,
      expectedHeadSha: z.string().min(1).describe("The headSha that was looked at, in full"),
      method: z.enum(["merge", "squash", "rebase"]).default("merge"),
      title: z.string().optional().describe("The commit's first line"),
      message: z.string().optional().describe("The rest of the commit's message"),
    }),
    run: ({ expectedHeadSha, method, title, message, ...which }, { http }) =>
      http
        .put("/repos/{owner}/{repo}/pulls/{number}/merge", {
          params: pullRequestPath(which),
          json: {
            sha: expectedHeadSha,
            merge_method: method,
            commit_title: title,
            commit_message: message,
          },
          schema: Merge,
        })
        .catch(
          advise({
            405: "See what blocks it with github_get_pull_request. The repository may also allow only another method.",
            409: "It has new commits. Look at those before merging with the new headSha.",
          }),
        ),
  }),
];
