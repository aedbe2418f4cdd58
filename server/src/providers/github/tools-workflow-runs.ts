import type { Tools } from "patchbay";
import { z } from "zod";
import { advise } from "./errors";
import { repository, repositoryPath } from "./ids";
import { excerptOf } from "./job-log";
import { list, named, paging } from "./paging";
import { Job, Jobs, Run, Runs } from "./replies-workflows";
import { workflow } from "./tools-workflows";

const RUN = "/repos/{owner}/{repo}/actions/runs/{runId}";
const JOB = "/repos/{owner}/{repo}/actions/jobs/{jobId}";

const runId = z.int().min(1).describe("From github_list_workflow_runs");

export const workflowRunTools: Tools = (tool) => [
  tool({
    name: "github_list_workflow_runs",
    description: "A repository's GitHub Actions runs, newest first, and how each one ended.",
    readOnly: true,
    input: z.object({
      repository,
      workflow: workflow.optional(),
      branch: z.string().optional(),
      sha: z.string().optional().describe("Only runs for this commit, in full"),
      status: z
        .enum(["queued", "in_progress", "waiting", "completed", "success", "failure", "cancelled"])
        .optional(),
      ...paging,
    }),
    run({ repository, workflow, branch, sha, status, ...position }, { http }) {
      const path = workflow
        ? "/repos/{owner}/{repo}/actions/workflows/{workflow}/runs"
        : "/repos/{owner}/{repo}/actions/runs";

      return list(http, path, position, {
        params: { ...repositoryPath(repository), ...(workflow && { workflow }) },
        query: { branch, head_sha: sha, status },
        schema: Runs,
      }).then(named("runs"));
    },
  }),

  tool({
    name: "github_get_workflow_run",
    description:
      "A run with a page of its jobs and their failed steps. Pass a jobId to github_get_job_log to see why.",
    readOnly: true,
    input: z.object({ repository, runId, ...paging }),
    async run({ repository, runId, ...position }, { http }) {
      const params = { ...repositoryPath(repository), runId };

      const run = await http.get(RUN, { params, schema: Run });
      const jobs = await list(http, `${RUN}/jobs`, position, { params, schema: Jobs });

      return { ...run, jobs: jobs.items, nextPage: jobs.nextPage };
    },
  }),

  tool({
    name: "github_get_job_log",
    description:
      "The lines of a job's log that lead up to its last error, or else to its end. Use it to find why a check failed.",
    readOnly: true,
    input: z.object({
      repository,
      jobId: z.int().min(1).describe("From github_get_workflow_run or github_get_pull_request"),
      lineCount: z.int().min(1).max(2_000).default(100),
      endLine: z.int().min(1).optional().describe("To read another part: the line to end at"),
    }),
    async run({ repository, jobId, lineCount, endLine }, { http }) {
      const params = { ...repositoryPath(repository), jobId };
      const job = await http.get(JOB, { params, schema: Job });

      // This redirects to a signed address on another host, and `http` takes no credential there.
      const log = await http.request("GET", `${JOB}/logs`, { params }).catch(
        advise({
          404: "A job has no log until it has run.",
          410: "The log has expired. Run the job again for a new one.",
        }),
      );

      return { ...job, ...excerptOf(await log.text(), lineCount, endLine) };
    },
  }),

  tool({
    name: "github_rerun_workflow_run",
    description: "Run a finished workflow run again. It may deploy or cost money.",
    requiresApproval: true,
    input: z.object({
      repository,
      runId,
      onlyFailed: z.boolean().default(true).describe("False runs every job again"),
    }),
    async run({ repository, runId, onlyFailed }, { http }) {
      await http.post(onlyFailed ? `${RUN}/rerun-failed-jobs` : `${RUN}/rerun`, {
        params: { ...repositoryPath(repository), runId },
      });

      return `Run ${runId} was started again. Follow it with github_get_workflow_run.`;
    },
  }),

  tool({
    name: "github_cancel_workflow_run",
    description: "Stop a workflow run that is queued or under way.",
    requiresApproval: true,
    input: z.object({ repository, runId }),
    async run({ repository, runId }, { http }) {
      await http.post(`${RUN}/cancel`, { params: { ...repositoryPath(repository), runId } });

      return `Run ${runId} is being cancelled. Follow it with github_get_workflow_run.`;
    },
  }),
];
