import { parseArgs } from "node:util";
import manifest from "../../../package.json";
import { messageOf, PatchbayError, quote } from "../lib/errors";

const USAGE = `Usage: patchbay <command>

  serve           Start the server
  serve --demo    Also start an example service with two connected accounts

  --help          Show this
  --version       Show the version

Settings are environment variables: see docs/configuration.md.`;

const OPTIONS = {
  demo: { type: "boolean" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean" },
} as const;

class UsageError extends Error {}

async function main(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    options: OPTIONS,
    allowPositionals: true,
    strict: false,
  });
  const command = positionals.join(" ");

  const unknown = Object.keys(values).find((name) => !(name in OPTIONS));
  if (unknown) throw new UsageError(`There is no option --${unknown}.`);

  if (values.version) return console.log(manifest.version);
  if (values.help || command === "") return console.log(USAGE);

  // Loaded only now, so that help does not wait for the server's code.
  if (command === "serve") return (await import("./serve")).serve({ demo: values.demo === true });

  throw new UsageError(`There is no command ${quote(command)}.`);
}

try {
  await main(process.argv.slice(2));
  process.exit(0);
} catch (thrown) {
  if (thrown instanceof UsageError) {
    console.error(`patchbay: ${thrown.message}\n\n${USAGE}`);
    process.exit(2);
  }

  const isExpected = thrown instanceof PatchbayError || !(thrown instanceof Error);
  console.error(`patchbay: ${isExpected ? messageOf(thrown) : thrown.stack}`);
  process.exit(1);
}
