import { assetRef, poll, pollStarted, type Tools } from "patchbay";
import { z } from "zod";
import { modelChoice } from "./model-tools";
import { getPage } from "./paging";
import {
  describePrediction,
  getPrediction,
  isOver,
  startPrediction,
  summarizePrediction,
} from "./predictions";
import { Prediction } from "./replies";

const MAX_WAIT_SECONDS = 300;
const TIMEOUT_MS = (MAX_WAIT_SECONDS + 30) * 1000;

const prediction = assetRef("replicate_prediction", "p4k7w2c9hnrj60cq8v1b5xtd3m");

const waitSeconds = z.int().min(0).max(MAX_WAIT_SECONDS).describe("How long to wait for its end");

const moment = z.iso.datetime({ offset: true }).optional();

export const predictionTools: Tools = (tool) => [
  tool({
    name: "replicate_run_model",
    title: "Run a model",
    description:
      "Run a model and wait for its output. This costs money. Get its input schema from replicate_get_model first. Files in the output are links that last about an hour.",
    requiresApproval: true,
    destructive: false,
    timeoutMs: TIMEOUT_MS,
    input: modelChoice.extend({
      input: z.looseObject({}).describe("As the model's inputSchema says. Give files as URLs"),
      timeoutSeconds: z.int().min(5).optional().describe("Stops the run, and its cost, by then"),
      waitSeconds: waitSeconds.default(60),
    }),
    async run({ waitSeconds, ...order }, { http, progress }) {
      const first = await startPrediction(http, order);

      const { state, waitError } = await pollStarted(() => getPrediction(http, first.id), {
        first,
        isDone: isOver,
        timeoutMs: waitSeconds * 1000,
        onWait: ({ id, status }) => progress(`Prediction ${id} is ${status}\n`),
      });

      return { waitError, ...describePrediction(state) };
    },
  }),

  tool({
    name: "replicate_get_prediction",
    title: "Get a prediction",
    description:
      "A prediction's status, input and output, and the end of its log unless it succeeded. With waitSeconds it waits for one that is running.",
    readOnly: true,
    timeoutMs: TIMEOUT_MS,
    input: z.object({ prediction, waitSeconds: waitSeconds.default(0) }),
    async run({ prediction, waitSeconds }, { http }) {
      const ask = (): Promise<Prediction> => getPrediction(http, prediction);
      const first = await ask();
      const last = await poll(ask, { first, isDone: isOver, timeoutMs: waitSeconds * 1000 });

      return { ...describePrediction(last), input: last.data_removed ? undefined : last.input };
    },
  }),

  tool({
    name: "replicate_cancel_prediction",
    title: "Cancel a prediction",
    description: "Stop a prediction that has not finished. It cannot be resumed.",
    requiresApproval: true,
    input: z.object({ prediction }),
    async run(params, { http }) {
      return describePrediction(
        await http.post("/predictions/{prediction}/cancel", { params, schema: Prediction }),
      );
    },
  }),

  tool({
    name: "replicate_list_predictions",
    title: "List predictions",
    description: "The account's predictions, newest first, 100 to a page and without their output.",
    readOnly: true,
    input: z.object({
      createdAfter: moment,
      createdBefore: moment,
      cursor: z.string().optional().describe("The nextCursor of the page before"),
    }),
    async run({ createdAfter, createdBefore, cursor }, { http }) {
      const { results, nextCursor } = await getPage(http, "/predictions", {
        item: Prediction,
        query: { created_after: createdAfter, created_before: createdBefore },
        cursor,
      });

      return { nextCursor, predictions: results.map(summarizePrediction) };
    },
  }),
];
