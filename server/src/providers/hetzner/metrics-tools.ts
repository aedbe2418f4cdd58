import type { Tools } from "patchbay";
import { z } from "zod";
import { server } from "./arguments";
import { serverPath } from "./requests";

const KINDS = ["cpu", "disk", "network"] as const;
const TREND_POINTS = 12;
const MINUTE_MS = 60_000;
const THIRTY_DAYS_IN_MINUTES = 43_200;

/** By a word in the series' name, as in `disk.0.iops.read`. */
const UNITS = { cpu: "percent", iops: "operations/s", pps: "packets/s", bandwidth: "bytes/s" };

/** Epoch seconds, and a number as text. */
const Sample = z
  .array(z.union([z.number(), z.string()]))
  .transform(([at, value]) => ({ at: Number(at), value: Number(value) }));

type Sample = z.output<typeof Sample>;

const Metrics = z.object({
  metrics: z.object({
    start: z.string(),
    end: z.string(),
    time_series: z.record(z.string(), z.object({ values: z.array(Sample) })),
  }),
});

export const metricsTools: Tools = (tool) => [
  tool({
    name: "hetzner_get_server_metrics",
    description:
      "A summary of a server's CPU, disk and network load: least, mean, peak, latest, and a trend of up to 12 means, oldest first. Hetzner cannot see memory or free disk space: use hetzner_run_command for those.",
    readOnly: true,
    input: z.object({
      server,
      kinds: z
        .array(z.enum(KINDS))
        .min(1)
        .default([...KINDS]),
      minutes: z
        .int()
        .min(1)
        .max(THIRTY_DAYS_IN_MINUTES)
        .default(60)
        .describe("The period's length"),
      end: z.iso.datetime({ offset: true }).optional().describe("When it ends, if not now"),
    }),
    async run({ server, kinds, minutes, end }, { http }) {
      const until = end ? new Date(end) : new Date();
      const from = new Date(until.getTime() - minutes * MINUTE_MS);

      const { metrics } = await http.get(serverPath(server, "/metrics"), {
        query: { type: kinds.join(","), start: from.toISOString(), end: until.toISOString() },
        schema: Metrics,
      });

      const series = Object.entries(metrics.time_series).map(([name, { values }]) => ({
        name,
        unit: Object.entries(UNITS).find(([word]) => name.includes(word))?.[1],
        ...summarise(values),
      }));

      return { start: metrics.start, end: metrics.end, series };
    },
  }),
];

function summarise(all: Sample[]): object {
  const samples = all.filter(({ value }) => Number.isFinite(value));
  if (samples.length === 0) return { note: "There is no data for this period." };

  const values = samples.map(({ value }) => value);
  const peak = samples.reduce((highest, each) => (each.value > highest.value ? each : highest));
  const width = Math.ceil(values.length / TREND_POINTS);

  return {
    min: round(Math.min(...values)),
    mean: meanOf(values),
    max: round(peak.value),
    maxAt: new Date(peak.at * 1000).toISOString(),
    latest: round(values[values.length - 1]),
    trend: Array.from({ length: Math.ceil(values.length / width) }, (_, index) =>
      meanOf(values.slice(index * width, (index + 1) * width)),
    ),
  };
}

function meanOf(values: number[]): number {
  return round(values.reduce((sum, value) => sum + value) / values.length);
}

function round(value: number): number {
  return Math.round(value * 100) / 100;
}
