/** A repository's id is `owner/repo`. That of an issue or a pull request is `owner/repo#12`. */

import { assetRef, PatchbayError, quote } from "patchbay";
import { z } from "zod";

export type RepositoryPath = { owner: string; repo: string };
export type NumberedPath = RepositoryPath & { number: number };

interface NumberedArguments {
  repository?: string;
  number?: number;
}

const REPOSITORY_ID = /^([\w-]+)\/(?!\.\.?$)([\w.-]+)$/;
const NUMBERED_ID = /^(.+)#(\d{1,15})$/;

export const repository = assetRef("github_repository", "acme/site").describe("As owner/repo");

// With "pinned only", the second form is what lets a pinned repository open all that is in it.
const byNumber = {
  repository: repository.optional(),
  number: z.int().min(1).optional().describe("Its number in that repository"),
};

export const whichIssue = {
  issue: assetRef("github_issue", "acme/site#12")
    .optional()
    .describe("As owner/repo#number. Or give repository and number"),
  ...byNumber,
};

export const whichPullRequest = {
  pullRequest: assetRef("github_pull_request", "acme/site#34")
    .optional()
    .describe("As owner/repo#number. Or give repository and number"),
  ...byNumber,
};

export function isRepositoryId(text: string): boolean {
  return REPOSITORY_ID.test(text);
}

export function repositoryPath(id: string, field: string = "repository"): RepositoryPath {
  const [, owner, repo] = REPOSITORY_ID.exec(id) ?? [];
  if (!owner) throw invalid(field, `${quote(id)} is not of the form owner/repo.`);

  return { owner, repo };
}

export function issuePath(input: NumberedArguments & { issue?: string }): NumberedPath {
  return numberedPath("issue", input.issue, input);
}

export function pullRequestPath(input: NumberedArguments & { pullRequest?: string }): NumberedPath {
  return numberedPath("pullRequest", input.pullRequest, input);
}

function numberedPath(
  field: string,
  id: string | undefined,
  { repository, number }: NumberedArguments,
): NumberedPath {
  if (!id) {
    if (repository && number) return { ...repositoryPath(repository), number };

    throw invalid(field, `Give ${quote(field)}, or both "repository" and "number".`);
  }

  const [, itsRepository, digits] = NUMBERED_ID.exec(id) ?? [];
  if (!digits) throw invalid(field, `${quote(id)} is not of the form owner/repo#number.`);

  const agrees =
    (repository ?? itsRepository).toLowerCase() === itsRepository.toLowerCase() &&
    (number ?? Number(digits)) === Number(digits);
  if (!agrees)
    throw invalid(field, `"repository" or "number" contradicts ${quote(id)}. Give only one form.`);

  return { ...repositoryPath(itsRepository, field), number: Number(digits) };
}

function invalid(field: string, message: string): PatchbayError {
  return new PatchbayError("invalid_input", message, { field });
}
