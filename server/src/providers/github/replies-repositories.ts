import { maybe } from "patchbay/http";
import { z } from "zod";
import { count, flag, Login, text } from "./replies-parts";

export const Repository = z
  .object({
    full_name: z.string(),
    description: text,
    private: flag,
    archived: flag,
    language: text,
    stargazers_count: count,
    default_branch: text,
    pushed_at: text,
    html_url: text,
  })
  .transform((raw) => ({
    repository: raw.full_name,
    description: raw.description,
    private: raw.private,
    archived: raw.archived || undefined,
    language: raw.language,
    stars: raw.stargazers_count,
    defaultBranch: raw.default_branch,
    pushedAt: raw.pushed_at,
    url: raw.html_url,
  }));
export type Repository = z.output<typeof Repository>;

export const Branch = z
  .object({ name: z.string(), commit: z.object({ sha: z.string() }), protected: flag })
  .transform(({ commit, ...branch }) => ({ ...branch, sha: commit.sha }));

export const Commit = z
  .object({
    sha: z.string(),
    author: Login,
    commit: z.object({ message: z.string(), author: maybe(z.object({ name: text, date: text })) }),
  })
  .transform(({ sha, author, commit }) => ({
    sha,
    message: commit.message,
    author: author ?? commit.author?.name,
    date: commit.author?.date,
  }));

/** `patch` is absent for a binary file, and for a change that is too large. */
export const ChangedFile = z
  .object({
    filename: z.string(),
    previous_filename: text,
    status: text,
    additions: count,
    deletions: count,
    patch: text,
  })
  .transform(({ filename, previous_filename, ...change }) => ({
    path: filename,
    previousPath: previous_filename,
    ...change,
  }));
