import type { Tools } from "patchbay";
import { maybe } from "patchbay/http";
import { z } from "zod";
import { repository, repositoryPath } from "./ids";
import { getRepository, listRepositories } from "./lists";
import { list, named, paging } from "./paging";
import { Branch, ChangedFile, Commit } from "./replies-repositories";

const CommitFiles = z.object({ files: maybe(z.array(ChangedFile)) });

export const repositoryTools: Tools = (tool) => [
  tool({
    name: "github_list_repositories",
    description: "The repositories that the account owns or works on, the last pushed to first.",
    readOnly: true,
    input: z.object(paging),
    run: (position, { http }) => listRepositories(http, position).then(named("repositories")),
  }),

  tool({
    name: "github_get_repository",
    description: "A repository's description, language and default branch.",
    readOnly: true,
    input: z.object({ repository }),
    run: ({ repository }, { http }) => getRepository(http, repository),
  }),

  tool({
    name: "github_list_branches",
    description: "A repository's branches, each with its last commit and whether it is protected.",
    readOnly: true,
    input: z.object({ repository, ...paging }),
    run: ({ repository, ...position }, { http }) =>
      list(http, "/repos/{owner}/{repo}/branches", position, {
        params: repositoryPath(repository),
        schema: z.array(Branch),
      }).then(named("branches")),
  }),

  tool({
    name: "github_create_branch",
    description: "Start a branch, to commit to with github_write_file.",
    // A new branch sets off workflows, with the repository's secrets, even on a commit from a fork.
    requiresApproval: true,
    destructive: false,
    input: z.object({
      repository,
      name: z.string().min(1).describe("Such as fix/login"),
      from: z
        .string()
        .min(1)
        .default("HEAD")
        .describe("A branch, tag or sha. HEAD is the default branch"),
    }),
    async run({ repository, name, from }, { http }) {
      const params = { ...repositoryPath(repository), from };

      const { sha } = await http.get("/repos/{owner}/{repo}/commits/{+from}", {
        params,
        query: { per_page: 1 },
        schema: z.object({ sha: z.string() }),
      });

      await http.post("/repos/{owner}/{repo}/git/refs", {
        params,
        json: { ref: `refs/heads/${name}`, sha },
      });

      return { name, sha };
    },
  }),

  tool({
    name: "github_list_commits",
    description: "The history of a branch or of one path, newest first.",
    readOnly: true,
    input: z.object({
      repository,
      ref: z.string().optional().describe("A branch, tag or sha. Default: the default branch"),
      path: z.string().optional().describe("Only commits that touch this file or directory"),
      author: z.string().optional().describe("A login or an email address"),
      since: z.iso.datetime({ offset: true }).optional(),
      ...paging,
    }),
    run: ({ repository, ref, path, author, since, ...position }, { http }) =>
      list(http, "/repos/{owner}/{repo}/commits", position, {
        params: repositoryPath(repository),
        query: { sha: ref, path, author, since },
        schema: z.array(Commit),
      }).then(named("commits")),
  }),

  tool({
    name: "github_get_commit",
    description: "One commit, with a page of the files that it changed and their diffs.",
    readOnly: true,
    input: z.object({
      repository,
      ref: z.string().min(1).describe("A sha, branch or tag"),
      ...paging,
    }),
    async run({ repository, ref, page, limit }, { http }) {
      const { value, nextLink } = await http.page("/repos/{owner}/{repo}/commits/{+ref}", {
        params: { ...repositoryPath(repository), ref },
        query: { page, per_page: limit },
        schema: Commit.and(CommitFiles),
      });

      return { ...value, nextPage: nextLink && page + 1 };
    },
  }),
];
