import { defineUnifiedProvider } from "patchbay";
import { account } from "./account";
import { ADDRESSES, API_URL } from "./addresses";
import { issue, pullRequest, repository } from "./assets";
import { browse } from "./browse";
import { readError } from "./errors";
import { keywords } from "./keywords";
import { initialize } from "./mcp";
import { oauth } from "./oauth";
import { fileTools } from "./tools-files";
import { issueTools } from "./tools-issues";
import { pullRequestTools } from "./tools-pull-requests";
import { repositoryTools } from "./tools-repositories";
import { reviewTools } from "./tools-reviews";
import { searchTools } from "./tools-search";
import { workflowRunTools } from "./tools-workflow-runs";
import { workflowTools } from "./tools-workflows";

const SUBJECTS = [
  searchTools,
  repositoryTools,
  fileTools,
  issueTools,
  pullRequestTools,
  reviewTools,
  workflowTools,
  workflowRunTools,
];

const AN_ISSUE = { issue: "acme/site#12" };
const A_PULL_REQUEST = { pullRequest: "acme/site#34" };

export default defineUnifiedProvider({
  id: "github",
  name: "GitHub",
  icon: "chevron.left.forwardslash.chevron.right",
  color: "181717",
  logo: { type: "simpleIcons", slug: "github" },
  website: {
    tagline: "Code, issues, pull requests and workflow runs",
    description:
      "Pin repositories, issues and pull requests, see whether their checks pass, and let an AI read code, triage, review and merge.",
    category: "developer",
    useCases: [
      "Find out why a pull request's checks fail",
      "Triage and answer issues",
      "Commit a change to a branch and open a pull request",
      "Review and merge",
    ],
    public: true,
    docsUrl: "https://docs.github.com/rest",
    notes: [
      "For GitHub Enterprise, set `PATCHBAY_GITHUB_BASE_URL` to its API, such as `https://git.example.com/api/v3`, and `PATCHBAY_GITHUB_WEB_URL` to its site, where people sign in.",
      "Edit an account to add the tools of GitHub's MCP server, as `github_mcp_…`. They take no pinned assets, so “pinned only” hides them. If that server fails, the other tools stay.",
      "Once the API or the site is moved, the MCP server is used only if `PATCHBAY_GITHUB_MCP_URL` moves it too.",
      "Removing an account that signed in revokes the app's whole grant for that user, which needs the client secret. A pasted token is not revoked.",
      "A search gives its first 1,000 results, and a directory its first 1,000 entries. Code search covers default branches only.",
      "A file or a job's log is read whole, so it must fit in `PATCHBAY_MAX_REPLY_BYTES`.",
      "If the token may not read a pull request's checks, its health is unknown, unless something else is seen to be wrong.",
    ],
  },

  auth: { type: "api_key", scopes: ["repo", "workflow"] },
  oauth,
  instructionText:
    "Sign in, or paste a personal access token. A classic one needs the scope repo, and workflow to change workflow files.",
  dashboardUrl: account.widget?.dashboardUrl,

  api: {
    baseUrl: API_URL,
    headers: {
      accept: "application/vnd.github+json",
      "user-agent": "Patchbay",
      "x-github-api-version": "2022-11-28",
    },
    readError,
  },
  addresses: ADDRESSES,

  assetTypes: [account, repository, issue, pullRequest],
  browse,
  tools: (tool) => SUBJECTS.flatMap((tools) => tools(tool)),
  initialize,
  keywords,

  checks: {
    against: "GitHub's OpenAPI description, and the official SDK's MCP server on loopback",
    inputs: {
      github_get_issue: AN_ISSUE,
      github_update_issue: { ...AN_ISSUE, state: "closed" },
      github_create_issue_comment: AN_ISSUE,
      github_get_pull_request: A_PULL_REQUEST,
      github_update_pull_request: { ...A_PULL_REQUEST, state: "closed" },
      github_list_pull_request_files: A_PULL_REQUEST,
      github_merge_pull_request: A_PULL_REQUEST,
      github_list_reviews: A_PULL_REQUEST,
      github_list_pull_request_comments: A_PULL_REQUEST,
      github_create_review: { ...A_PULL_REQUEST, verdict: "approve" },
      github_create_pull_request_comment: A_PULL_REQUEST,
    },
  },
});
