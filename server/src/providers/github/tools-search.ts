import type { Tools } from "patchbay";
import { maybe } from "patchbay/http";
import { z } from "zod";
import { repository } from "./ids";
import { named, paging } from "./paging";
import { IssueSummary } from "./replies-issues";
import { text } from "./replies-parts";
import { Repository } from "./replies-repositories";
import { search } from "./search";

const CodeMatch = z
  .object({
    path: z.string(),
    repository: z.object({ full_name: z.string() }),
    text_matches: maybe(z.array(z.object({ fragment: text }))),
  })
  .transform(({ repository, path, text_matches = [] }) => ({
    repository: repository.full_name,
    path,
    fragments: text_matches.flatMap(({ fragment }) => fragment ?? []),
  }));

const query = z.string().min(1);
const scope = repository.optional().describe("Search only this one, as owner/repo");

export const searchTools: Tools = (tool) => [
  tool({
    name: "github_search_repositories",
    description:
      "Find repositories on all of GitHub. For the account's own, use github_list_repositories.",
    readOnly: true,
    input: z.object({
      query: query.describe("Words and qualifiers, such as: parser language:rust org:acme"),
      sort: z.enum(["stars", "forks", "updated"]).optional().describe("Default: best match"),
      ...paging,
    }),
    run: (input, { http }) =>
      search(http, "/search/repositories", input, { item: Repository }).then(named("repositories")),
  }),

  tool({
    name: "github_search_code",
    description:
      "Find files by their text, on default branches, with the matching fragments. GitHub allows few of these a minute.",
    readOnly: true,
    input: z.object({
      query: query.describe("Words and qualifiers, such as: retryCount path:src extension:ts"),
      repository: scope,
      ...paging,
    }),
    run: (input, { http }) =>
      search(http, "/search/code", input, {
        item: CodeMatch,
        headers: { accept: "application/vnd.github.text-match+json" },
      }).then(named("files")),
  }),

  tool({
    name: "github_search_issues",
    description:
      "Find issues or pull requests by words, people, labels or dates, in one repository or across all.",
    readOnly: true,
    input: z.object({
      query: query.describe("Words and qualifiers, such as: crash is:open label:bug assignee:@me"),
      type: z.enum(["issue", "pull_request"]).default("issue"),
      repository: scope,
      sort: z.enum(["created", "updated", "comments"]).optional().describe("Default: best match"),
      ...paging,
    }),
    run({ query, type, ...rest }, { http }) {
      // For some tokens, GitHub refuses a search that does not say which of the two it is for.
      const saysType = /(^|\s)(is|type):(issue|pr|pull-request)\b/.test(query);
      const typed = saysType ? query : `${type === "issue" ? "is:issue" : "is:pr"} ${query}`;

      return search(http, "/search/issues", { ...rest, query: typed }, { item: IssueSummary }).then(
        named("issues"),
      );
    },
  }),
];
