/** Runs a program in a sandbox, and sees that it does not outlive its call. */

import { type Http, PatchbayError, runToEnd, type ToolContext } from "patchbay";
import { CommandOutput } from "patchbay/content";
import { callMethod, streamMethod } from "./connect";
import { unlessGone } from "./errors";
import { ProcessMessage } from "./replies";

export interface Program {
  /** The program and its arguments. No shell reads them. */
  argv: string[];
  timeoutSeconds: number;
  cwd?: string;
  env?: Record<string, string>;
}

export interface Finished {
  /** Absent when it did not exit by itself. `stopped` then says why. */
  exitCode?: number;
  stopped?: string;
  stdout: string;
  stderr: string;
}

type Selector = { pid: number } | { tag: string };

const STOP_TIMEOUT_MS = 10_000;

/** Errors tend to come last. */
const KEPT = { head: 3_000, tail: 7_000, longestWord: 256 };

export async function runProgram(
  envd: Http,
  program: Program,
  { signal, progress }: Pick<ToolContext, "signal" | "progress">,
): Promise<Finished> {
  const [stdout, stderr] = [new CommandOutput(KEPT, progress), new CommandOutput(KEPT, progress)];
  const output = (): Finished => ({ stdout: stdout.finish(), stderr: stderr.finish() });

  // The tag names the process until its pid is known.
  const tag = crypto.randomUUID();
  let selector: Selector = { tag };

  const messages = streamMethod(envd, "/process.Process/Start", {
    json: { process: configOf(program), tag, stdin: false },
    schema: ProcessMessage,
    timeoutMs: program.timeoutSeconds * 1000,
  });

  try {
    for await (const { event } of messages) {
      const { start, data, end } = event;

      if (start) selector = { pid: start.pid };
      if (data?.stdout) stdout.add(data.stdout);
      if (data?.stderr) stderr.add(data.stderr);

      if (end?.exited) return { exitCode: end.exitCode, ...output() };
      if (end) return { stopped: `It was ended (${end.status ?? "by a signal"}).`, ...output() };
    }

    throw new PatchbayError("service_error", "The sandbox hung up before the process ended.");
  } catch (thrown) {
    const reason = signal.aborted ? undefined : limitPassed(thrown, program);
    const stopping = runToEnd(() => stop(envd, selector));

    if (!reason) {
      // The first failure is the one to report, and the process has a limit of its own.
      await stopping.catch(() => {});
      throw thrown;
    }

    await stopping;

    return { stopped: reason, ...output() };
  }
}

/**
 * envd signals one process, and `timeout` passes that on to its children, with SIGKILL to follow.
 * Its own limit is for when this server dies. The login shell sets up the template's PATH.
 */
function configOf({ argv, timeoutSeconds, cwd, env }: Program): object {
  const limited = ["timeout", "--kill-after=2", String(timeoutSeconds + 10), ...argv];

  return { cmd: "/bin/bash", args: ["-l", "-c", 'exec "$@"', "bash", ...limited], cwd, envs: env };
}

/** Closing the stream does not end the process. */
async function stop(envd: Http, process: Selector): Promise<void> {
  await callMethod(envd, "/process.Process/SendSignal", {
    json: { process, signal: "SIGNAL_SIGTERM" },
    timeoutMs: STOP_TIMEOUT_MS,
  }).catch(unlessGone);
}

/** At these limits, what the process wrote so far is worth more than an error. */
function limitPassed(thrown: unknown, { timeoutSeconds }: Program): string | undefined {
  if (!(thrown instanceof PatchbayError)) return undefined;

  if (thrown.code === "timeout")
    return `It was killed after ${timeoutSeconds} s. Raise timeoutSeconds, or run it in the background.`;
  if (thrown.code === "reply_too_large")
    return "It was killed for writing too much. Send its output to a file.";

  return undefined;
}
