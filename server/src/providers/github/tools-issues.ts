import { PatchbayError, type Tools } from "patchbay";
import { z } from "zod";
import { issuePath, repository, repositoryPath, whichIssue } from "./ids";
import { listIssues } from "./lists";
import { list, named, paging } from "./paging";
import { Comment, Issue, IssueSummary } from "./replies-issues";
import { Link } from "./replies-parts";

const names = z.array(z.string().min(1));

export const issueTools: Tools = (tool) => [
  tool({
    name: "github_list_issues",
    description:
      "A repository's issues, the last updated first, without pull requests. A short page is not the end: go by nextPage. To look for words, use github_search_issues.",
    readOnly: true,
    input: z.object({
      repository,
      state: z.enum(["open", "closed", "all"]).default("open"),
      labels: names.optional().describe("Only issues with all of these"),
      assignee: z.string().optional().describe('A login, or "none"'),
      author: z.string().optional().describe("A login"),
      since: z.iso.datetime({ offset: true }).optional().describe("Updated after this"),
      ...paging,
    }),
    run: ({ repository, state, labels, assignee, author, since, ...position }, { http }) =>
      listIssues(http, repository, position, {
        state,
        labels: labels?.join(",") || undefined,
        assignee,
        creator: author,
        since,
      }).then(named("issues")),
  }),

  tool({
    name: "github_get_issue",
    description: "An issue with its text and a page of its comments, oldest first.",
    readOnly: true,
    input: z.object({ ...whichIssue, ...paging }),
    async run(input, { http }) {
      const params = issuePath(input);

      const issue = await http.get("/repos/{owner}/{repo}/issues/{number}", {
        params,
        schema: Issue,
      });

      const { items, nextPage } = await list(
        http,
        "/repos/{owner}/{repo}/issues/{number}/comments",
        input,
        { params, schema: z.array(Comment) },
      );

      return { ...issue, comments: items, nextPage };
    },
  }),

  tool({
    name: "github_create_issue",
    description:
      "Open an issue. Without push access GitHub drops labels and assignees, so see the result for those.",
    requiresApproval: true,
    destructive: false,
    input: z.object({
      repository,
      title: z.string().min(1),
      body: z.string().optional().describe("Markdown"),
      labels: names.optional(),
      assignees: names.optional().describe("Logins"),
    }),
    run: ({ repository, ...json }, { http }) =>
      http.post("/repos/{owner}/{repo}/issues", {
        params: repositoryPath(repository),
        json,
        schema: IssueSummary,
      }),
  }),

  tool({
    name: "github_update_issue",
    description: "Close, reopen, edit, label or assign an issue. What is left out stays as it is.",
    requiresApproval: true,
    input: z.object({
      ...whichIssue,
      title: z.string().min(1).optional(),
      body: z.string().optional().describe("Markdown. It replaces the whole text"),
      state: z.enum(["open", "closed"]).optional(),
      stateReason: z.enum(["completed", "not_planned"]).optional().describe("When closing"),
      labels: names.optional().describe("These replace all that it has"),
      assignees: names.optional().describe("Logins. These replace all that it has"),
    }),
    run({ title, body, state, stateReason, labels, assignees, ...which }, { http }) {
      const json = { title, body, state, state_reason: stateReason, labels, assignees };

      if (Object.values(json).every((value) => value === undefined))
        throw new PatchbayError("invalid_input", "Give at least one thing to change.");

      return http.patch("/repos/{owner}/{repo}/issues/{number}", {
        params: issuePath(which),
        json,
        schema: IssueSummary,
      });
    },
  }),

  tool({
    name: "github_create_issue_comment",
    description: "Comment on an issue. Those who follow it are notified.",
    requiresApproval: true,
    destructive: false,
    input: z.object({ ...whichIssue, body: z.string().min(1).describe("Markdown") }),
    run: async ({ body, ...which }, { http }) => ({
      url: await http.post("/repos/{owner}/{repo}/issues/{number}/comments", {
        params: issuePath(which),
        json: { body },
        schema: Link,
      }),
    }),
  }),
];
