import { isUtf8 } from "node:buffer";
import manifest from "../../../package.json";
import { messageOf, PatchbayError, setupError } from "../lib/errors";
import { readArguments, UsageError } from "./arguments";
import { COMMANDS, USAGE } from "./commands";
import { describeError, printable } from "./printable";

const HELP_HINT = "For every command and option: patchbay --help";

/** For an error in a known command, the full usage text would only bury the message. */
let hasBegun = false;

async function main(args: string[]): Promise<unknown> {
  const given = readArguments(args, COMMANDS);

  if (given === "version" || given === "help") {
    console.log(given === "help" ? USAGE : manifest.version);
    return;
  }

  await refuseUnreadableEnvFile();
  hasBegun = true;

  return given.command.run(given.options, given.operands);
}

/** Bun would ignore such a file silently, and the server would start with the wrong settings. */
async function refuseUnreadableEnvFile(): Promise<void> {
  const bytes = await Bun.file(".env")
    .bytes()
    .catch(() => undefined);

  if (bytes && (bytes.includes(0) || !isUtf8(bytes)))
    throw setupError(".env is not UTF-8 text, so its settings cannot be read. Save it as UTF-8.");
}

/** An error may quote a service. */
function errorText(cause: unknown): string {
  return printable(
    cause instanceof PatchbayError ? describeError(cause.toJSON()) : messageOf(cause),
  );
}

try {
  const code = await main(process.argv.slice(2));

  // Exiting now would lose output that a pipe has not yet read.
  await new Promise((resolve) => process.stdout.write("", resolve));
  process.exit(typeof code === "number" ? code : 0);
} catch (thrown) {
  if (thrown instanceof UsageError) {
    console.error(`patchbay: ${thrown.message}\n\n${hasBegun ? HELP_HINT : USAGE}`);
    process.exit(2);
  }

  // A failed query's own message repeats its parameters.
  const cause = thrown instanceof Error && "query" in thrown ? (thrown.cause ?? thrown) : thrown;
  const isExpected = cause instanceof PatchbayError || !(cause instanceof Error);

  console.error(`patchbay: ${isExpected ? errorText(cause) : cause.stack}`);
  process.exit(1);
}
