/** Starting predictions, and showing them to an AI. */
import { type Http, type JsonObject, type JsonOptions, PatchbayError, quote } from "patchbay";
import { getModel, getVersion, splitModelId } from "./models";
import { Prediction } from "./replies";

const LOG_LINES = 15;

interface Order {
  model: string;
  version?: string;
  input: JsonObject;
  timeoutSeconds?: number;
}

export function isOver({ status }: Prediction): boolean {
  return ["succeeded", "failed", "canceled", "aborted"].includes(status);
}

export function getPrediction(http: Http, id: string): Promise<Prediction> {
  return http.get("/predictions/{id}", { params: { id }, schema: Prediction });
}

/** It does not send `Prefer: wait`: a connection lost in that wait would take the id with it. */
export async function startPrediction(http: Http, order: Order): Promise<Prediction> {
  const { model, input, timeoutSeconds } = order;
  const params = splitModelId(model);
  const version = await versionToRun(http, order);

  const options: JsonOptions<Prediction> = {
    headers: timeoutSeconds ? { "Cancel-After": `${timeoutSeconds}s` } : {},
    schema: Prediction,
  };

  return version
    ? http.post("/predictions", { ...options, json: { version: `${model}:${version}`, input } })
    : http.post("/models/{owner}/{name}/predictions", { ...options, params, json: { input } });
}

/** Undefined for an official model, which alone can be run by its name. */
async function versionToRun(http: Http, { model, version }: Order): Promise<string | undefined> {
  if (version) {
    // The model is what a person pins or approves, so a version must be one of its own.
    await getVersion(http, model, version);

    return version;
  }

  const { is_official, latest_version } = await getModel(http, model);
  if (is_official) return undefined;
  if (latest_version?.id) return latest_version.id;

  throw new PatchbayError("service_refused", `${quote(model)} has no version to run.`, {
    field: "model",
    suggestion: "Choose another model with replicate_search_models.",
  });
}

export function summarizePrediction(prediction: Prediction): JsonObject {
  return {
    id: prediction.id,
    model: prediction.model,
    status: prediction.status,
    createdAt: prediction.created_at,
    seconds: prediction.metrics?.total_time,
    error: prediction.error,
    dataRemoved: prediction.data_removed || undefined,
  };
}

export function describePrediction(prediction: Prediction): JsonObject {
  const { status, output, logs, urls } = prediction;
  const logTail = logs?.trimEnd().split("\n").slice(-LOG_LINES).join("\n") || undefined;

  return {
    ...summarizePrediction(prediction),
    url: urls?.web,
    nextStep: nextStep(prediction),
    output: joinTokens(output) ?? undefined,
    logTail: status === "succeeded" ? undefined : logTail,
  };
}

function nextStep(prediction: Prediction): string | undefined {
  if (prediction.data_removed) return "Replicate has removed its output. Only a new run gives one.";

  return isOver(prediction)
    ? undefined
    : "It is not finished. Call replicate_get_prediction with waitSeconds, and do not run it again.";
}

/** A language model's text comes as a list of tokens. Leading spaces tell it from files or labels. */
function joinTokens(output: unknown): unknown {
  if (!Array.isArray(output) || !output.every((piece) => typeof piece === "string")) return output;

  return output.some((piece) => /^\s/.test(piece)) ? output.join("") : output;
}
