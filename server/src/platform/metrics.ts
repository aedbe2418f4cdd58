/** Loaded only when metrics are on. Every label's values come from a list that no caller can add to. */

import { Counter, Gauge, Histogram, Registry } from "prom-client";
import type { ErrorBody, ErrorCode } from "../lib/errors";
import { LIMITS } from "./config";
import type { CallRow } from "./db/schema/calls";
import type { TokenUsage } from "./db/schema/chats";
import type { ConcurrencyLimits } from "./limits/concurrency";

const METHODS = new Set(["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"]);

const SETTINGS = new Set<string>(Object.values(LIMITS).map(([name]) => name));

const SECONDS = [0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30, 120];

const TOKEN_KINDS: [keyof TokenUsage, string][] = [
  ["inputTokens", "input"],
  ["outputTokens", "output"],
  ["cacheReadTokens", "cache_read"],
  ["cacheWriteTokens", "cache_write"],
  ["reasoningTokens", "reasoning"],
];

const PROBE_MS = 100;

export class Metrics implements Disposable {
  private readonly registry = new Registry();

  private readonly requests = this.histogram(
    "patchbay_request_duration_seconds",
    "Time until a response begins.",
    ["method", "route", "status"],
  );
  private readonly calls = this.histogram(
    "patchbay_call_duration_seconds",
    "Running time of finished calls.",
    ["provider", "status"],
  );
  private readonly delay = this.histogram(
    "patchbay_event_loop_delay_seconds",
    "How late a timer fires.",
    [],
  );
  private readonly runs = this.counter("patchbay_runs_total", "Finished runs.", ["outcome"]);
  private readonly tokens = this.counter("patchbay_model_tokens_total", "Tokens used by models.", [
    "provider",
    "kind",
  ]);
  private readonly refusals = this.counter(
    "patchbay_refusals_total",
    "Requests, calls and runs that a limit ended.",
    ["limit"],
  );

  private readonly probe: Timer;

  constructor({ calls, runs, streams }: ConcurrencyLimits) {
    this.gauge("patchbay_calls_running", "Calls and browses in progress.", () => calls.active);
    this.gauge(
      "patchbay_calls_waiting",
      "Calls and browses that wait for a permit.",
      () => calls.waiting,
    );
    this.gauge("patchbay_runs_running", "Runs in progress.", () => runs.active);
    this.gauge("patchbay_runs_waiting", "Runs that wait for a permit.", () => runs.waiting);
    this.gauge("patchbay_streams_open", "Open event streams.", () => streams.active);
    this.gauge("process_resident_memory_bytes", "Resident memory.", process.memoryUsage.rss);
    this.gauge(
      "patchbay_heap_bytes",
      "The heap, with all that the embedded database has reserved.",
      () => process.memoryUsage().heapUsed,
    );

    let last = performance.now();

    this.probe = setInterval(() => {
      const now = performance.now();
      this.delay.observe(Math.max(0, now - last - PROBE_MS) / 1000);
      last = now;
    }, PROBE_MS);
  }

  get contentType(): string {
    return this.registry.contentType;
  }

  text(): Promise<string> {
    return this.registry.metrics();
  }

  requestAnswered(method: string, route: string, status: number, ms: number): void {
    this.requests.observe(
      {
        method: METHODS.has(method) ? method : "other",
        route,
        status: `${Math.floor(status / 100)}xx`,
      },
      ms / 1000,
    );
  }

  callEnded({ provider, status, error, startedAt, finishedAt }: CallRow): void {
    const ms = startedAt && finishedAt ? finishedAt.getTime() - startedAt.getTime() : 0;

    this.calls.observe({ provider, status }, Math.max(0, ms) / 1000);
    if (error) this.failed(error);
  }

  runEnded(error: ErrorBody | undefined): void {
    this.runs.inc({ outcome: outcomeOf(error?.code) });
    if (error) this.failed(error);
  }

  modelAnswered(provider: string, usage: TokenUsage): void {
    for (const [key, kind] of TOKEN_KINDS) {
      // The numbers come from the vendor, and a counter throws on a negative or invalid one.
      if (Number.isSafeInteger(usage[key]) && usage[key] > 0)
        this.tokens.inc({ provider, kind }, usage[key]);
    }
  }

  /** Every limit's error message names its setting, so all limits can be counted here. */
  failed({ message }: { message: string }): void {
    const limit = /\((PATCHBAY_[A-Z_]+)\)/.exec(message)?.[1];
    if (limit && SETTINGS.has(limit)) this.refusals.inc({ limit });
  }

  [Symbol.dispose](): void {
    clearInterval(this.probe);
  }

  private histogram(name: string, help: string, labelNames: string[]): Histogram {
    return new Histogram({ name, help, labelNames, buckets: SECONDS, registers: [this.registry] });
  }

  private counter(name: string, help: string, labelNames: string[]): Counter {
    return new Counter({ name, help, labelNames, registers: [this.registry] });
  }

  private gauge(name: string, help: string, read: () => number): void {
    const gauge: Gauge = new Gauge({
      name,
      help,
      registers: [this.registry],
      collect: (): void => gauge.set(read()),
    });
  }
}

function outcomeOf(code: ErrorCode | undefined): string {
  if (!code) return "succeeded";

  return code === "cancelled" ? "stopped" : "failed";
}
