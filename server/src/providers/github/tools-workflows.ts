import type { Tools } from "patchbay";
import { z } from "zod";
import { repository, repositoryPath } from "./ids";
import { list, named, paging } from "./paging";
import { count, text } from "./replies-parts";
import { Workflows } from "./replies-workflows";

const Dispatched = z.object({ workflow_run_id: count, html_url: text }).optional();

/** GitHub takes the name of a workflow's file, and not the path that it lists. */
export const workflow = z
  .string()
  .min(1)
  .overwrite((path) => path.replace(/^.*\//, ""))
  .describe("Its file, such as ci.yml, or its id");

export const workflowTools: Tools = (tool) => [
  tool({
    name: "github_list_workflows",
    description: "A repository's GitHub Actions workflows, with the path of each one's file.",
    readOnly: true,
    input: z.object({ repository, ...paging }),
    run: ({ repository, ...position }, { http }) =>
      list(http, "/repos/{owner}/{repo}/actions/workflows", position, {
        params: repositoryPath(repository),
        schema: Workflows,
      }).then(named("workflows")),
  }),

  tool({
    name: "github_dispatch_workflow",
    description:
      "Start a workflow that has a workflow_dispatch trigger. It may deploy or cost money. Its file names the inputs.",
    requiresApproval: true,
    input: z.object({
      repository,
      workflow,
      ref: z.string().min(1).describe("The branch or tag to run on"),
      inputs: z.record(z.string(), z.string()).optional(),
    }),
    async run({ repository, workflow, ref, inputs }, { http }) {
      const run = await http.post("/repos/{owner}/{repo}/actions/workflows/{workflow}/dispatches", {
        params: { ...repositoryPath(repository), workflow },
        json: { ref, inputs, return_run_details: true },
        schema: Dispatched,
      });

      return run?.workflow_run_id
        ? { runId: run.workflow_run_id, url: run.html_url }
        : "It was started. Find its run with github_list_workflow_runs.";
    },
  }),
];
