/** Reading runs, and showing them to an AI. */
import { type Http, type JsonObject, PatchbayError } from "patchbay";
import { actorInPath } from "./actors";
import { getList, type Listing, type Paging } from "./paging";
import { inData, Run } from "./replies";

export const IN_PROGRESS = ["READY", "RUNNING", "TIMING-OUT", "ABORTING"];
export const OVER = ["SUCCEEDED", "FAILED", "TIMED-OUT", "ABORTED"];

export function isOver({ status }: Run): boolean {
  return OVER.includes(status);
}

export function getRun(http: Http, id: string): Promise<Run> {
  return http.get("/actor-runs/{id}", { params: { id }, schema: inData(Run) });
}

export function listRuns(
  http: Http,
  at: Paging,
  { actor, ...filter }: { actor?: string; status?: string; startedAfter?: string },
): Promise<Listing<Run>> {
  const options = { item: Run, at, query: { ...filter, desc: true } };

  return actor
    ? getList(http, "/actors/{actor}/runs", { ...options, params: { actor: actorInPath(actor) } })
    : getList(http, "/actor-runs", options);
}

export async function getLogLines(http: Http, id: string): Promise<string[]> {
  const response = await http.request("GET", "/actor-runs/{id}/log", { params: { id } });
  const log = (await response.text()).trimEnd();

  // A log is plain text, so a page comes from something in between, such as a proxy.
  if (response.headers.get("content-type")?.includes("html"))
    throw new PatchbayError("bad_reply", "Apify answered with a web page, and not a log.");

  return log === "" ? [] : log.split("\n");
}

export function summarizeRun(run: Run): JsonObject {
  return {
    id: run.id,
    actor: run.actId,
    status: run.status,
    message: run.statusMessage,
    startedAt: run.startedAt,
    finishedAt: run.finishedAt,
    costUsd: run.usageTotalUsd,
  };
}

export function describeRun(run: Run): JsonObject {
  return {
    ...summarizeRun(run),
    maxCostUsd: run.options?.maxTotalChargeUsd,
    dataset: run.defaultDatasetId,
    nextStep: nextStep(run),
  };
}

function nextStep(run: Run): string {
  if (run.status === "SUCCEEDED") return "apify_get_dataset_items gives its results.";

  return isOver(run)
    ? "apify_get_run_log shows why it ended, and apify_get_dataset_items what it had found."
    : "It is not finished. Call apify_get_run with waitSeconds, and do not run it again.";
}
