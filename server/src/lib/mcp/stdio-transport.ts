import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { stat } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import {
  deserializeMessage,
  type JSONRPCMessage,
  serializeMessage,
  type Transport,
} from "@modelcontextprotocol/client";
import { messageOf, PatchbayError, quote } from "../errors";
import { replyTooLarge } from "../http/bounded-fetch";
import type { ProviderScope } from "../scope/provider-scope";
import { ProgressThrottle } from "./progress-throttle";

/** A program that speaks MCP on its standard streams. */
export interface McpCommand {
  command: string;
  args?: string[];
  /** Its whole environment, besides `PATH` and `HOME`. */
  env?: Record<string, string>;
  cwd?: string;
}

const GRACE_MS = 1_000;
const STDERR_CHARS = 8_000;

/**
 * The SDK's transport signals only the process that it started, which is often a wrapper such as
 * `npx`. This one gives the server a process group, and ends all of it.
 */
export class StdioTransport implements Transport {
  onclose?: () => void;
  onmessage?: (message: JSONRPCMessage) => void;
  /** Why the server went away, when it was not asked to. */
  failure?: PatchbayError;

  private child?: ChildProcessWithoutNullStreams;
  private closing?: Promise<void>;
  private stderrTail = "";
  private partialLine = "";
  private partialBytes = 0;
  private readonly throttle = new ProgressThrottle();

  constructor(
    private readonly target: McpCommand,
    private readonly home: ProviderScope,
  ) {}

  async start(): Promise<void> {
    const { command, args = [], env, cwd } = this.target;
    const { PATH, HOME } = process.env;

    try {
      const child = spawn(command, args, { cwd, env: { PATH, HOME, ...env }, detached: true });
      this.child = child;
      this.listenTo(child);

      await once(child, "spawn");
    } catch (thrown) {
      // The OS reports a missing working directory as a missing command.
      const cause =
        cwd && !(await isFolder(cwd))
          ? `its cwd, ${quote(cwd)}, is not a folder that exists.`
          : messageOf(thrown);

      this.failure = new PatchbayError(
        "service_unreachable",
        `The MCP server could not be started: ${cause}`,
      );

      throw this.failure;
    }
  }

  async send(message: JSONRPCMessage): Promise<void> {
    this.child?.stdin.write(serializeMessage(message));
  }

  close(): Promise<void> {
    this.closing ??= Promise.resolve().then(() => this.end());

    return this.closing;
  }

  private listenTo(child: ChildProcessWithoutNullStreams): void {
    process.on("exit", this.kill);

    // A broken pipe means that the server has exited, which the exit handler reports better.
    child.stdin.on("error", () => {});
    child.stdout.setEncoding("utf8").on("data", (text: string) => this.read(text));
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      const all = this.stderrTail + text;

      // Only whole lines are dropped, since a cut could leave half of a secret.
      this.stderrTail =
        all.length > STDERR_CHARS ? all.slice(-STDERR_CHARS).replace(/^.*\n?/, "") : all;
    });

    // What it left running may keep the pipes open.
    child.on("exit", this.kill);
    child.on("close", (code, signal) => child.pid && this.reportEnd(signal ?? `code ${code}`));
  }

  /** A program's output may reveal details of the operator's machine, so it is logged and not returned. */
  private reportEnd(cause: string): void {
    if (this.closing) return;

    const ending = `The MCP server ended with ${cause}`;
    const words = this.stderrTail.trim();
    if (words) this.home.warn(`${ending}: ${words}`);

    this.fail(
      new PatchbayError(
        "service_unreachable",
        words ? `${ending}. What it printed is in Patchbay's log.` : `${ending}.`,
        { retryable: true },
      ),
    );
  }

  private read(text: string): void {
    const { maxReplyBytes } = this.home;

    for (const [index, piece] of text.split("\n").entries()) {
      if (index > 0) this.endLine();

      this.partialBytes += Buffer.byteLength(piece);

      if (this.partialBytes > maxReplyBytes) {
        this.fail(replyTooLarge(maxReplyBytes));
        return;
      }

      this.partialLine += piece;
    }
  }

  private endLine(): void {
    const line = this.partialLine;
    this.partialLine = "";
    this.partialBytes = 0;

    this.throttle.offer(line, () => {
      try {
        this.onmessage?.(deserializeMessage(line));
      } catch {
        // Many servers log to standard output. Such a line is skipped.
      }
    });
  }

  private fail(failure: PatchbayError): void {
    if (!this.closing) this.failure ??= failure;

    void this.close();
  }

  private async end(): Promise<void> {
    const { child } = this;
    this.onclose?.();

    if (child?.pid && child.exitCode === null && child.signalCode === null) {
      const exited = new Promise((resolve) => child.once("exit", resolve));

      child.stdin.end();
      this.signal("SIGTERM");
      await Promise.race([exited, sleep(GRACE_MS, undefined, { ref: false })]);
      this.kill();
      await exited;
    }

    for (const stream of [child?.stdin, child?.stdout, child?.stderr]) stream?.destroy();
    process.off("exit", this.kill);
  }

  private readonly kill = (): void => this.signal("SIGKILL");

  private signal(name: NodeJS.Signals): void {
    if (!this.child?.pid) return;

    try {
      process.kill(-this.child.pid, name);
    } catch {
      // The group is gone already, or the system has none.
      this.child.kill(name);
    }
  }
}

function isFolder(path: string): Promise<boolean> {
  return stat(path).then(
    (found) => found.isDirectory(),
    () => false,
  );
}
