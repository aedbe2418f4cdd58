import { type ActionConfig, defineAssetType, type HealthStatus } from "patchbay";
import { issuePath, pullRequestPath } from "./ids";
import { type PullRequestStatus, pullRequestStatus } from "./pull-request-status";
import { IssueSummary } from "./replies-issues";

type Rule = [HealthStatus, reason: string, when: (pull: PullRequestStatus) => unknown];

const OPEN: ActionConfig = { id: "open", label: "Open on GitHub", url: "{{url}}" };

/** The first rule that matches decides. */
const PULL_REQUEST_RULES: Rule[] = [
  ["green", "Merged", ({ state }) => state === "merged"],
  ["unknown", "Closed without merging", ({ state }) => state === "closed"],
  ["red", "Checks are failing", ({ checks }) => checks?.failed.length],
  ["red", "It has merge conflicts", ({ mergeable }) => mergeable === false],
  ["yellow", "Draft", ({ draft }) => draft],
  ["yellow", "Checks are running", ({ checks }) => checks?.pending.length],
  ["yellow", "A review or a rule blocks it", ({ mergeState }) => mergeState === "blocked"],
  ["yellow", "It is behind its base branch", ({ mergeState }) => mergeState === "behind"],
  ["unknown", "Not all of its checks can be read", ({ checks }) => checks?.incomplete],
  ["unknown", "GitHub has yet to say if it can merge", ({ mergeable }) => mergeable === undefined],
];

export const repository = defineAssetType({
  id: "repository",
  name: "Repository",
  namePlural: "Repositories",
  icon: "book.closed",
  parent: "account",
  hasSearch: true,
  display: { list: { title: "{{name}}", subtitle: "{{description}}" } },
  fields: [
    { key: "defaultBranch", label: "Default branch", type: "string" },
    { key: "language", label: "Language", type: "string" },
    { key: "private", label: "Private", type: "boolean" },
  ],
  contentTool: "github_get_repository",
  actions: [OPEN],
});

export const issue = defineAssetType({
  id: "issue",
  name: "Issue",
  namePlural: "Issues",
  icon: "smallcircle.filled.circle",
  parent: "repository",
  hasSearch: true,
  display: { list: { title: "{{name}}", subtitle: "{{external_id}} · {{state}}" } },
  fields: [
    { key: "state", label: "State", type: "string" },
    { key: "author", label: "Author", type: "string" },
    { key: "updatedAt", label: "Updated", type: "date" },
  ],

  enrich: {
    fetch: ({ external_id }, _client, _token, { http }) =>
      http.get("/repos/{owner}/{repo}/issues/{number}", {
        params: issuePath({ issue: external_id }),
        schema: IssueSummary,
      }),
  },
  preview: {
    extract: ({ state, labels, assignees, commentCount, updatedAt, url }: IssueSummary) => ({
      state,
      labels,
      assignees,
      commentCount,
      updatedAt,
      url,
    }),
  },

  contentTool: "github_get_issue",
  actions: [
    OPEN,
    {
      id: "close",
      label: "Close",
      tool: "github_update_issue",
      input: { state: "closed" },
      confirm: "Close {{external_id}}?",
    },
  ],
});

export const pullRequest = defineAssetType({
  id: "pull_request",
  name: "Pull Request",
  namePlural: "Pull Requests",
  icon: "arrow.triangle.pull",
  parent: "repository",
  hasSearch: true,
  display: { list: { title: "{{name}}", subtitle: "{{external_id}} · {{state}}" } },
  fields: [
    { key: "author", label: "Author", type: "string" },
    { key: "head", label: "Branch", type: "string" },
    { key: "failingChecks", label: "Failing checks", type: "string" },
    { key: "updatedAt", label: "Updated", type: "date" },
  ],

  enrich: {
    fetch: ({ external_id }, _client, _token, { http }) =>
      pullRequestStatus(http, pullRequestPath({ pullRequest: external_id })),
  },
  health: {
    rules: PULL_REQUEST_RULES.map(([status, reason, holds]) => ({
      status,
      reason,
      when: (pull) => Boolean(holds(pull)),
    })),
    default: { status: "green", reason: "Ready to merge" },
  },
  preview: {
    extract: ({ state, head, headSha, base, checks, updatedAt, url }: PullRequestStatus) => ({
      state,
      head,
      headSha,
      base,
      failingChecks: checks?.failed.slice(0, 10).map(({ name }) => name),
      updatedAt,
      url,
    }),
  },

  contentTool: "github_get_pull_request",
  actions: [
    OPEN,
    {
      id: "merge",
      label: "Merge",
      tool: "github_merge_pull_request",
      input: { expectedHeadSha: "{{headSha}}" },
      confirm: "Merge {{external_id}} into {{base}}?",
    },
  ],
});
