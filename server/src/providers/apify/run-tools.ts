import { assetRef, poll, pollStarted, type Tools } from "patchbay";
import { z } from "zod";
import { actorRef } from "./actor-tools";
import { actorInPath } from "./actors";
import { paging } from "./paging";
import { inData, Run } from "./replies";
import {
  describeRun,
  getLogLines,
  getRun,
  IN_PROGRESS,
  isOver,
  listRuns,
  OVER,
  summarizeRun,
} from "./runs";

const MAX_WAIT_SECONDS = 300;
const TIMEOUT_MS = (MAX_WAIT_SECONDS + 30) * 1000;

export const runRef = assetRef("apify_run", "r7Kq2mXw9TbLc4VzN");

const waitSeconds = z.int().min(0).max(MAX_WAIT_SECONDS).describe("How long to wait for its end");

export const runTools: Tools = (tool) => [
  tool({
    name: "apify_run_actor",
    title: "Run an Actor",
    description:
      "Start an Actor and wait for it. This costs money. Get its input schema from apify_get_actor first, and set any limit on results that it has.",
    requiresApproval: true,
    timeoutMs: TIMEOUT_MS,
    input: z.object({
      actor: actorRef,
      input: z.looseObject({}).default({}).describe("As the Actor's inputSchema says"),
      maxCostUsd: z.number().positive().default(5).describe("The most that the run may cost"),
      maxItems: z
        .int()
        .min(1)
        .optional()
        .describe("The most results to pay for, where an Actor charges by the result"),
      timeoutSeconds: z.int().min(1).optional().describe("Apify stops the run after this long"),
      waitSeconds: waitSeconds.default(60),
    }),
    async run(order, { http, progress }) {
      // Apify's own ways to start and wait in one request lose the run's id if that request fails.
      const first = await http.post("/actors/{actor}/runs", {
        params: { actor: actorInPath(order.actor) },
        query: {
          maxTotalChargeUsd: order.maxCostUsd,
          maxItems: order.maxItems,
          timeout: order.timeoutSeconds,
        },
        json: order.input,
        schema: inData(Run),
      });

      const { state, waitError } = await pollStarted(() => getRun(http, first.id), {
        first,
        isDone: isOver,
        timeoutMs: order.waitSeconds * 1000,
        onWait: ({ id, status, statusMessage }) =>
          progress(`Run ${id}: ${statusMessage ?? status}\n`),
      });

      return { waitError, ...describeRun(state) };
    },
  }),

  tool({
    name: "apify_get_run",
    title: "Get a run",
    description: "A run's status and cost. With waitSeconds it waits for one that is under way.",
    readOnly: true,
    timeoutMs: TIMEOUT_MS,
    input: z.object({ run: runRef, waitSeconds: waitSeconds.default(0) }),
    async run({ run, waitSeconds }, { http }) {
      const ask = (): Promise<Run> => getRun(http, run);
      const first = await ask();

      return describeRun(await poll(ask, { first, isDone: isOver, timeoutMs: waitSeconds * 1000 }));
    },
  }),

  tool({
    name: "apify_abort_run",
    title: "Abort a run",
    description: "Stop a run that is under way. What it has found so far stays in its dataset.",
    requiresApproval: true,
    input: z.object({
      run: runRef,
      gracefully: z.boolean().default(false).describe("Give it a moment to save its state"),
    }),
    async run({ run, gracefully }, { http }) {
      const aborted = await http.post("/actor-runs/{run}/abort", {
        params: { run },
        query: { gracefully },
        schema: inData(Run),
      });

      return describeRun(aborted);
    },
  }),

  tool({
    name: "apify_list_runs",
    title: "List runs",
    description: "The account's runs, or those of one Actor, newest first.",
    readOnly: true,
    input: paging.extend({
      actor: actorRef.optional(),
      status: z.enum([...IN_PROGRESS, ...OVER]).optional(),
      startedAfter: z.iso.datetime().optional().describe("In UTC: 2026-01-31T00:00:00Z"),
    }),
    async run({ page, limit, ...filter }, { http }) {
      const { items, ...place } = await listRuns(http, { page, limit }, filter);

      return { ...place, runs: items.map(summarizeRun) };
    },
  }),

  tool({
    name: "apify_get_run_log",
    title: "Read a run's log",
    description: "The last lines of a run's log. Use it to see why a run failed, or is slow.",
    readOnly: true,
    input: z.object({ run: runRef, lineCount: z.int().min(1).max(1000).default(50) }),
    async run({ run, lineCount }, { http }) {
      const all = await getLogLines(http, run);

      return { totalLines: all.length, log: all.slice(-lineCount).join("\n") };
    },
  }),
];
