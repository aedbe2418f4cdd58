import { setTimeout as sleep } from "node:timers/promises";
import { PatchbayError } from "patchbay";
import { CommandOutput, lastWords } from "patchbay/content";
import type { Client, ClientChannel } from "ssh2";

const STOP_WAIT_MS = 3_000;
const KEPT = { head: 200_000, tail: 200_000, longestWord: 4_096 };
const OUTPUT_IN_ERRORS = 700;

/**
 * OpenSSH may ignore the protocol's own signals in a root session. So the login shell first prints
 * its process id, which is also its group id, and a second command stops the group. It runs through
 * `sh`, so that it works with any login shell.
 */
const TELL_GROUP = "sh -c 'echo patchbay-group $PPID'; ";
const TOLD_GROUP = /patchbay-group ([1-9]\d+|[2-9])\n/;

export interface Command {
  command: string;
  stdin?: string;
  timeoutSeconds: number;
  signal: AbortSignal;
  progress(text: string): void;
}

interface Exit {
  /** Null when a signal ended it. */
  exitCode: number | null;
  signal?: string;
}

/** Runs one command, and closes the connection however that ends. */
export async function runCommand(
  client: Client,
  { command, stdin = "", timeoutSeconds, signal, progress }: Command,
): Promise<Exit & { stdout: string; stderr: string }> {
  const [stdout, stderr] = [new CommandOutput(KEPT, progress), new CommandOutput(KEPT, progress)];
  const group = Promise.withResolvers<string>();
  const ending = Promise.withResolvers<Exit | "lost" | "stopped">();

  const onStop = (): void => ending.resolve("stopped");
  const timer = setTimeout(onStop, timeoutSeconds * 1000);

  function follow(channel: ClientChannel): void {
    let exit: Exit | undefined;
    let knowsGroup = false;

    channel.on("data", (bytes: Buffer) => {
      // Latin-1 leaves every byte as it is.
      const told = knowsGroup ? null : TOLD_GROUP.exec(bytes.toString("latin1"));
      if (!told) return stdout.add(bytes);

      knowsGroup = true;
      group.resolve(told[1]);
      stdout.add(Buffer.from(told.input.replace(told[0], ""), "latin1"));
    });
    channel.stderr.on("data", (bytes: Buffer) => stderr.add(bytes));
    channel.on("exit", (exitCode: number | null, signal?: string) => {
      exit = { exitCode, signal };
    });
    channel.on("error", () => ending.resolve("lost"));
    channel.on("close", () => ending.resolve(exit ?? "lost"));
    channel.end(stdin);
  }

  try {
    signal.throwIfAborted();
    signal.addEventListener("abort", onStop);
    client.on("error", () => ending.resolve("lost"));
    client.exec(TELL_GROUP + command, (error, channel) =>
      error ? ending.resolve("lost") : follow(channel),
    );

    const end = await ending.promise;
    if (end === "stopped")
      await Promise.race([terminate(client, group.promise), sleep(STOP_WAIT_MS)]);

    // The short part comes first, since a long result is cut at its end.
    const output = { stderr: stderr.finish(), stdout: stdout.finish() };
    if (typeof end === "object") return { ...end, ...output };

    throw outcomeUnknown(
      end === "lost"
        ? "The connection was lost after the command was sent, and it may still be running."
        : `The command had not ended after ${timeoutSeconds} s (timeoutSeconds), so an attempt was made to stop it.`,
      output,
    );
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", onStop);
    client.destroy();
  }
}

/** Only an attempt: a process may ignore the signal, or have left the group. */
async function terminate(client: Client, group: Promise<string>): Promise<void> {
  const kill = `sh -c 'kill -s TERM -- -${await group}'`;

  await new Promise<void>((resolve) => {
    client.exec(kill, (error, channel) =>
      error ? resolve() : channel.on("close", resolve).resume(),
    );
  }).catch(() => {
    // The connection has gone, and the caller is told that the outcome is unknown anyway.
  });
}

function outcomeUnknown(cause: string, output: Record<string, string>): PatchbayError {
  const lastOutput = Object.entries(output)
    .filter(([, text]) => text !== "")
    .map(([name, text]) => `\nThe end of its ${name}:\n${lastWords(text, OUTPUT_IN_ERRORS)}`);

  return new PatchbayError("outcome_unknown", `Outcome unknown. ${cause}${lastOutput.join("")}`, {
    suggestion: "It was not sent again. Look at what it has done before repeating it.",
  });
}
