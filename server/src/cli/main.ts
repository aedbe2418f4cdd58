import { isUtf8 } from "node:buffer";
import { parseArgs } from "node:util";
import manifest from "../../../package.json";
import { messageOf, PatchbayError, quote } from "../lib/errors";
import type { ChatOptions } from "./chat/context";

const USAGE = `Usage: patchbay <command>

  serve                   Start the server
  serve --demo            Also start an example service with two connected accounts
  chat                    Talk to a model through a running server
  mcp                     Bridge a desktop client's stdio to a running server's /mcp
  reset-password <email>  Print a link that sets a person's password
  keys rotate             Encrypt every stored secret again, under a new key

  --help                  Show this
  --version               Show the version

Options of mcp:

  --url <address>         The server, or PATCHBAY_URL
  --token <token>         A scene token, or PATCHBAY_TOKEN

Options of chat, which asks for what it needs and is not given:

  --url <address>         The server, or PATCHBAY_URL
  --token <token>         A person's token, or PATCHBAY_TOKEN, or PATCHBAY_ADMIN_TOKEN
  --scene <name or id>    Where the chat lives
  --model <provider/id>   Who answers
  --account <name or id>  The account that pays
  --chat <id>             Go on with this chat

Settings are environment variables: see docs/configuration.md.`;

const CHAT_OPTIONS = {
  url: { type: "string" },
  token: { type: "string" },
  scene: { type: "string" },
  model: { type: "string" },
  account: { type: "string" },
  chat: { type: "string" },
} as const;

const OPTIONS = {
  ...CHAT_OPTIONS,
  demo: { type: "boolean" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean" },
} as const;

class UsageError extends Error {}

/** Each command's code is loaded only when it is asked for, so that help does not wait for the server's. */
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

  const chatOptions = readChatOptions(command, values);
  await refuseUnreadableEnvFile();

  if (command === "chat") return (await import("./chat/command")).chatCommand(chatOptions);
  if (command === "mcp") return (await import("./mcp-bridge")).bridgeCommand(chatOptions);
  if (command === "serve") return (await import("./serve")).serve({ demo: values.demo === true });
  if (command === "keys rotate") return (await import("./operator")).rotateKeysCommand();

  if (positionals[0] === "reset-password") {
    if (positionals.length !== 2) throw new UsageError("reset-password takes one email address.");

    return (await import("./operator")).resetPasswordCommand(positionals[1]);
  }

  throw new UsageError(`There is no command ${quote(command)}.`);
}

function readChatOptions(command: string, values: Record<string, unknown>): ChatOptions {
  const options: Record<string, string> = {};

  for (const [name, value] of Object.entries(values).filter(([name]) => name in CHAT_OPTIONS)) {
    const takers = name === "url" || name === "token" ? ["chat", "mcp"] : ["chat"];

    if (!takers.includes(command))
      throw new UsageError(`Only ${takers.join(" or ")} takes --${name}.`);
    if (typeof value !== "string" || value === "" || value.startsWith("--"))
      throw new UsageError(`--${name} needs a value.`);

    options[name] = value;
  }

  if (options.chat && options.scene)
    throw new UsageError("A chat stays in its scene, so --chat takes no --scene.");

  return options;
}

/** Bun would skip it without a word, and the server would start on the wrong settings. */
async function refuseUnreadableEnvFile(): Promise<void> {
  const bytes = await Bun.file(".env")
    .bytes()
    .catch(() => undefined);

  if (bytes && (bytes.includes(0) || !isUtf8(bytes))) {
    throw new PatchbayError(
      "invalid_setup",
      ".env is not UTF-8 text, so its settings cannot be read. Save it as UTF-8.",
    );
  }
}

try {
  await main(process.argv.slice(2));
  process.exit(0);
} catch (thrown) {
  if (thrown instanceof UsageError) {
    console.error(`patchbay: ${thrown.message}\n\n${USAGE}`);
    process.exit(2);
  }

  // A failed query's own message repeats its parameters.
  const cause = thrown instanceof Error && "query" in thrown ? (thrown.cause ?? thrown) : thrown;
  const isExpected = cause instanceof PatchbayError || !(cause instanceof Error);

  console.error(`patchbay: ${isExpected ? messageOf(cause) : cause.stack}`);
  process.exit(1);
}
