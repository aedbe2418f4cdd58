import type { ToolContext, Tools } from "patchbay";
import { z } from "zod";
import type { SandboxLease } from "./lease";
import { type Finished, type Program, runProgram } from "./process";

/** The longest command, and a minute to start the sandbox. */
const CALL_TIMEOUT_MS = 15 * 60_000;

const INTERPRETERS = {
  python: ["python3", "-u", "-c"],
  javascript: ["node", "-e"],
  bash: ["bash", "-c"],
};

/** A session of its own and no pipe to envd, so that it outlives the call. */
const DETACH = 'setsid bash -c "$1" >"$2" 2>&1 </dev/null & echo $!';

/** It travels as one argument, which Linux limits to 128 KiB. */
const source = z
  .string()
  .min(1)
  .refine((text) => Buffer.byteLength(text) <= 100_000, {
    error: "It is over 100,000 bytes. Write it with e2b_write_file, and run that file.",
  });

const surroundings = {
  cwd: z.string().min(1).optional().describe("The working folder. The default is the home folder"),
  env: z.record(z.string(), z.string()).optional().describe("Environment variables for this run"),
};

const timeoutSeconds = z.int().min(1).max(840).default(60).describe("It is killed after this long");

function run(
  program: Program,
  context: ToolContext<SandboxLease>,
): Promise<Finished & { notice?: string }> {
  const { client, signal } = context;

  return client.use({ signal, seconds: program.timeoutSeconds }, async ({ envd, notice }) => ({
    notice,
    ...(await runProgram(envd, program, context)),
  }));
}

export const runTools: Tools<SandboxLease> = (tool) => [
  tool({
    name: "e2b_run_command",
    description:
      "Run a bash command in this chat's Linux sandbox, and get its exit code and output. Files and installed packages last between calls; variables and the working folder do not. For a server, use e2b_start_process.",
    timeoutMs: CALL_TIMEOUT_MS,
    input: z.object({
      command: source.describe("As typed in a shell. It gets no input"),
      ...surroundings,
      timeoutSeconds,
    }),
    run: ({ command, ...rest }, context) =>
      run({ argv: [...INTERPRETERS.bash, command], ...rest }, context),
  }),

  tool({
    name: "e2b_run_code",
    description:
      "Run Python, JavaScript (Node.js) or bash in this chat's sandbox, to calculate, analyse data or try code. Print what you want to see. Each run is a new process, so keep data in files. To see a chart, save it as PNG and use e2b_read_file.",
    timeoutMs: CALL_TIMEOUT_MS,
    input: z.object({
      code: source.describe("The whole program"),
      language: z.enum(["python", "javascript", "bash"]).default("python"),
      ...surroundings,
      timeoutSeconds,
    }),
    run: ({ code, language, ...rest }, context) =>
      run({ argv: [...INTERPRETERS[language], code], ...rest }, context),
  }),

  tool({
    name: "e2b_start_process",
    description:
      "Start a bash command in the background of this chat's sandbox, such as a web server, and return at once. Read its logFile to see how it is doing. It runs until the sandbox ends, or until you run `kill -- -<pid>`.",
    input: z.object({ command: source.describe("As typed in a shell"), ...surroundings }),
    async run({ command, ...rest }, context) {
      const logFile = `/tmp/process-${crypto.randomUUID().slice(0, 8)}.log`;
      const argv = [...INTERPRETERS.bash, DETACH, "bash", command, logFile];

      const started = await run(
        { argv, timeoutSeconds: 30, ...rest },
        { ...context, progress() {} },
      );
      if (started.exitCode !== 0) return started;

      // A template's login scripts may have printed something first.
      const pid = Number(started.stdout.trim().split("\n").at(-1));

      return { notice: started.notice, pid, logFile };
    },
  }),
];
