import { maybe } from "patchbay/http";
import { z } from "zod";
import { count, text } from "./replies-parts";

const FAILURES = ["failure", "timed_out", "cancelled"];

export const Workflows = z
  .object({
    workflows: z.array(z.object({ id: z.number(), name: text, path: text, state: text })),
  })
  .transform(({ workflows }) => workflows);

export const Run = z
  .object({
    id: z.number(),
    name: text,
    display_title: text,
    event: text,
    status: text,
    conclusion: text,
    head_branch: text,
    head_sha: text,
    run_attempt: count,
    created_at: text,
    html_url: text,
  })
  .transform((raw) => ({
    runId: raw.id,
    workflow: raw.name,
    title: raw.display_title,
    event: raw.event,
    status: raw.conclusion ?? raw.status,
    branch: raw.head_branch,
    sha: raw.head_sha,
    attempt: raw.run_attempt,
    createdAt: raw.created_at,
    url: raw.html_url,
  }));

export const Runs = z
  .object({ workflow_runs: z.array(Run) })
  .transform(({ workflow_runs }) => workflow_runs);

export const Job = z
  .object({
    id: z.number(),
    name: z.string(),
    status: text,
    conclusion: text,
    steps: maybe(z.array(z.object({ name: z.string(), conclusion: text }))),
  })
  .transform(({ id, name, status, conclusion, steps = [] }) => ({
    jobId: id,
    name,
    status: conclusion ?? status,
    failedSteps: steps
      .filter((step) => FAILURES.includes(step.conclusion ?? ""))
      .map((step) => step.name),
  }));

export const Jobs = z.object({ jobs: z.array(Job) }).transform(({ jobs }) => jobs);
