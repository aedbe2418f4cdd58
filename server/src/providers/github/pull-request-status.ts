/** A pull request with its checks. Those come from two systems: check runs, and the older commit statuses. */

import type { Http } from "patchbay";
import { maybe } from "patchbay/http";
import { z } from "zod";
import { hasStatus } from "./errors";
import type { NumberedPath, RepositoryPath } from "./ids";
import { LARGEST_PAGE, list } from "./paging";
import { text } from "./replies-parts";
import { PullRequest } from "./replies-pull-requests";

interface Check {
  name: string;
  status: string;
  /** For a job of GitHub Actions. */
  jobId?: number;
  url?: string;
}

interface Reading {
  checks: Check[];
  gap?: string;
}

export interface PullRequestStatus extends PullRequest {
  /** `incomplete` says why there may be more. */
  checks?: { passed: number; failed: Check[]; pending: Check[]; incomplete?: string };
}

const PASSED = ["success", "neutral", "skipped"];
const PENDING = ["pending", "stale"];
const MOST_PAGES = 10;

const CheckRun = z
  .object({
    id: z.number(),
    name: z.string(),
    conclusion: text,
    html_url: text,
    app: maybe(z.object({ slug: text })),
  })
  .transform(({ id, name, conclusion = "pending", html_url, app }) => ({
    name,
    status: conclusion,
    jobId: app?.slug === "github-actions" ? id : undefined,
    url: html_url,
  }));

const CommitStatus = z
  .object({ context: z.string(), state: z.string(), target_url: text })
  .transform(({ context, state, target_url }) => ({
    name: context,
    status: state,
    url: target_url,
  }));

const CheckRuns = z.object({ check_runs: z.array(CheckRun) }).transform((raw) => raw.check_runs);

// The combined `state` beside them is of no use: it is "pending" when there are no statuses at all.
const Statuses = z.object({ statuses: z.array(CommitStatus) }).transform((raw) => raw.statuses);

export async function pullRequestStatus(
  http: Http,
  params: NumberedPath,
): Promise<PullRequestStatus> {
  const pull = await http.get("/repos/{owner}/{repo}/pulls/{number}", {
    params,
    schema: PullRequest,
  });
  if (pull.state !== "open") return pull;

  const commit = { ...params, sha: pull.headSha };
  const [runs, statuses] = await Promise.all([
    readChecks(http, "/repos/{owner}/{repo}/commits/{sha}/check-runs", commit, CheckRuns),
    readChecks(http, "/repos/{owner}/{repo}/commits/{sha}/status", commit, Statuses),
  ]);
  const all = [...runs.checks, ...statuses.checks];

  return {
    ...pull,
    checks: {
      passed: all.filter(({ status }) => PASSED.includes(status)).length,
      failed: all.filter(({ status }) => !PASSED.includes(status) && !PENDING.includes(status)),
      pending: all.filter(({ status }) => PENDING.includes(status)),
      incomplete: runs.gap ?? statuses.gap,
    },
  };
}

async function readChecks(
  http: Http,
  path: string,
  params: RepositoryPath & { sha: string },
  schema: z.ZodType<Check[]>,
): Promise<Reading> {
  const checks: Check[] = [];

  try {
    for (let page = 1; page <= MOST_PAGES; page++) {
      const listed = await list(http, path, { page, limit: LARGEST_PAGE }, { params, schema });

      checks.push(...listed.items);
      if (!listed.nextPage) return { checks };
    }
  } catch (thrown) {
    // A fine-grained token may read a pull request, and yet not its checks.
    if (!hasStatus(thrown, 403) || thrown.code !== "service_refused") throw thrown;

    return { checks, gap: thrown.message };
  }

  return { checks, gap: `Only the first ${checks.length} were read.` };
}
