/** Reads the command line against a table of commands. */
import { parseArgs } from "node:util";
import { quote } from "../lib/errors";

export class UsageError extends Error {}

const OPTIONS = {
  account: { type: "string" },
  auth: { type: "string" },
  chat: { type: "string" },
  demo: { type: "boolean" },
  dir: { type: "string" },
  field: { type: "string", multiple: true },
  help: { type: "boolean", short: "h" },
  input: { type: "string" },
  json: { type: "boolean" },
  key: { type: "string" },
  model: { type: "string" },
  only: { type: "string" },
  scene: { type: "string" },
  token: { type: "string" },
  url: { type: "string" },
  version: { type: "boolean" },
  watch: { type: "boolean" },
} as const;

export type Options = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>["values"];

export interface Command {
  /** One word or two. */
  name: string;
  options?: (keyof Options)[];
  /** How many operands it takes, and a description of them for usage errors. */
  operands?: { least: number; most: number; are: string };
  /** A returned number is the exit code. */
  run(options: Options, operands: string[]): Promise<unknown>;
}

export interface Invocation {
  command: Command;
  options: Options;
  operands: string[];
}

export function readArguments(
  args: string[],
  commands: Command[],
): Invocation | "help" | "version" {
  // The strict parser's own messages are for programmers, so each mistake is checked for first.
  const { values, positionals } = parseArgs({
    args,
    options: OPTIONS,
    allowPositionals: true,
    strict: false,
  });

  const unknown = Object.keys(values).find((name) => !Object.hasOwn(OPTIONS, name));
  if (unknown) throw new UsageError(`Unknown option --${unknown}.`);

  if (values.version) return "version";
  if (values.help || positionals.length === 0) return "help";

  const command = commands.find(({ name }) => `${positionals.join(" ")} `.startsWith(`${name} `));
  if (!command) throw new UsageError(`Unknown command ${quote(positionals.join(" "))}.`);

  for (const [name, { type }] of Object.entries(OPTIONS)) {
    if (!(name in values)) continue;

    checkTaker(name, command, commands);
    checkValue(name, type, values[name]);
  }

  const operands = positionals.slice(command.name.split(" ").length);
  const { least = 0, most = 0, are = "nothing after it" } = command.operands ?? {};
  if (operands.length < least || operands.length > most)
    throw new UsageError(`${command.name} takes ${are}.`);

  const { values: options } = parseArgs({ args, options: OPTIONS, allowPositionals: true });

  return { command, options, operands };
}

function checkTaker(option: string, command: Command, commands: Command[]): void {
  const takers = commands.filter(({ options }) => options?.some((name) => name === option));

  if (!takers.includes(command))
    throw new UsageError(`Only ${takers.map(({ name }) => name).join(" or ")} takes --${option}.`);
}

function checkValue(option: string, type: "string" | "boolean", given: unknown): void {
  if (type === "boolean" && given !== true) throw new UsageError(`--${option} takes no value.`);

  const isMissing = (value: unknown): boolean =>
    typeof value !== "string" || value === "" || value.startsWith("--");

  if (type === "string" && [given].flat().some(isMissing))
    throw new UsageError(`--${option} needs a value.`);
}
