import type { Tools } from "patchbay";
import { maybe } from "patchbay/http";
import { z } from "zod";
import { advise } from "./errors";
import { repository, repositoryPath } from "./ids";
import { readFile } from "./read-file";
import { text } from "./replies-parts";

const Written = z
  .object({
    content: maybe(z.object({ sha: text })),
    commit: z.object({ sha: text, html_url: text }),
  })
  .transform(({ content, commit }) => ({
    sha: content?.sha,
    commitSha: commit.sha,
    url: commit.html_url,
  }));

export const fileTools: Tools = (tool) => [
  tool({
    name: "github_read_file",
    description:
      "Read a file of a repository, or list a directory. Text comes by lines, and an image as an image. It gives the sha that github_write_file needs.",
    readOnly: true,
    input: z.object({
      repository,
      path: z.string().default("").describe("Leave it out for the top directory"),
      ref: z.string().optional().describe("A branch, tag or sha. Default: the default branch"),
      startLine: z.int().min(1).default(1).describe("The nextLine of the call before"),
      lineCount: z.int().min(1).default(500),
      encoding: z.enum(["auto", "base64"]).default("auto"),
    }),
    run: (input, { http }) => readFile(http, input),
  }),

  tool({
    name: "github_write_file",
    description:
      "Create a file or replace all of it, as one commit to a branch. To replace one, first read all of it on that branch.",
    requiresApproval: true,
    input: z
      .object({
        repository,
        branch: z.string().min(1),
        path: z.string().min(1),
        content: z.string().describe("The whole file"),
        encoding: z.enum(["text", "base64"]).default("text"),
        message: z.string().min(1).describe("The commit's message"),
        sha: z.string().optional().describe("That of the file to replace, from github_read_file"),
      })
      .refine(
        ({ encoding, content }) => encoding === "text" || z.base64().safeParse(content).success,
        { path: ["content"], message: "It is not valid base64" },
      ),
    run: ({ repository, path, content, encoding, ...commit }, { http }) =>
      http
        .put("/repos/{owner}/{repo}/contents/{+path}", {
          params: { ...repositoryPath(repository), path: path.replace(/^\.?\//, "") },
          json: {
            ...commit,
            content: Buffer.from(content, encoding === "text" ? "utf8" : encoding).toString(
              "base64",
            ),
          },
          schema: Written,
        })
        .catch(
          advise({
            409: "If the file has changed, read it again. If the branch is protected, commit to another.",
            422: "To replace a file, pass the sha that github_read_file gives for it on this branch.",
          }),
        ),
  }),
];
