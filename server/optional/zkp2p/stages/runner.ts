import pLimit from "p-limit";
import { PatchbayError } from "patchbay";
import { type Stage, StageFailure } from "../stage-failure";
import type { Path } from "../template";
import type { Work, WorkReply } from "./worker";

const STAGE_MS = 10_000;

/** The template key to blame when a stage times out or crashes, and so cannot name its selector. */
const PLACES: Record<keyof Work, [Stage, Path]> = {
  matchKindOf: ["match the request", ["metadata", "urlRegex"]],
  findCapture: ["match the request", ["metadata", "urlRegex"]],
  captureInHar: ["match the request", ["metadata", "urlRegex"]],
  listTransactions: ["list transactions", ["metadata", "transactionsExtraction"]],
  readMetadata: ["list transactions", ["metadata", "proofMetadataSelectors"]],
  takeParams: ["take parameters", ["paramSelectors"]],
  checkReply: ["apply redactions", ["responseRedactions"]],
};

/** Runs stages in a worker, each under a deadline. A short XPath or JSONPath can take years. */
export class StageRunner implements Disposable {
  private worker?: Worker;
  private readonly oneAtATime = pLimit(1);
  private isDisposed = false;

  constructor(private readonly limitMs = STAGE_MS) {}

  async run<Name extends keyof Work>(
    name: Name,
    ...args: Parameters<Work[Name]>
  ): Promise<ReturnType<Work[Name]>> {
    const reply = await this.oneAtATime(() => this.ask(name, args));

    if ("value" in reply) return reply.value as ReturnType<Work[Name]>;
    if ("error" in reply) throw PatchbayError.from(reply.error);
    if ("stage" in reply) throw new StageFailure(reply.stage, reply.finding);

    const [stage, path] = PLACES[name];

    throw new StageFailure(stage, {
      path,
      problem: reply.crash,
      mend: "The template needs a simpler selector.",
    });
  }

  [Symbol.dispose](): void {
    this.isDisposed = true;
    this.stop();
  }

  private async ask(name: keyof Work, args: unknown[]): Promise<WorkReply> {
    if (this.isDisposed) return { crash: "the call has ended" };

    this.worker ??= new Worker(new URL("./worker.ts", import.meta.url));

    const { promise, resolve } = Promise.withResolvers<WorkReply>();

    const giveUp = (crash: string): void => {
      this.stop();
      resolve({ crash });
    };
    const timer = setTimeout(
      giveUp,
      this.limitMs,
      `it took more than ${this.limitMs / 1000} s, and was stopped`,
    );

    this.worker.onmessage = ({ data }: MessageEvent<WorkReply>): void => resolve(data);
    this.worker.onerror = ({ message }: ErrorEvent): void => giveUp(message);
    this.worker.postMessage([name, args]);

    return promise.finally(() => clearTimeout(timer));
  }

  private stop(): void {
    this.worker?.terminate();
    this.worker = undefined;
  }
}
