/** Each command's code is loaded only when it is asked for, so that help does not wait for the server's. */
import { type Command, UsageError } from "./arguments";

export const USAGE = `Usage: patchbay <command>

Running a server

  serve                   Start the server
    --demo                Also start an example service with two connected accounts
    --watch               Restart whenever a provider's code changes
  install [provider …]    Build the console and logos, and install optional providers, ahead of a start
  doctor                  Check the settings, the data and the services, and change nothing
  reset-password <email>  Print a link that sets a person's password
  keys rotate             Re-encrypt every stored secret with a new key
  backup <file>           Write all the data to a file, without the keys
  restore <file>          Restore a backup into an empty install

Writing a provider

  new <id>                Write a working provider and its test
    --auth <kind>         key (the default), oauth or none
    --dir <folder>        Where, if not in PATCHBAY_PROVIDERS, the checkout or this folder
  check [folder]          Validate the providers
  test [folder]           Run their tests, and the shared suite
    --only <pattern>      Only the tests whose names match
  tools [provider]        List a scene's tools
  call <tool> [name=value …]
                          Call a tool
    --input <json>        Its arguments as one object

  Options of tools and call:
    --key <key>           Use an account with this key, which is not stored
    --field <name=value>  The same, for any field of the account's form
    --scene <name or id>  Use the stored accounts of this scene
    --json                Print the full API response
    --url, --token        As below, for a server elsewhere

Talking to a running server

  mcp                     Bridge a desktop client's stdio to /mcp
    --url <address>       The server, or PATCHBAY_URL
    --token <token>       A scene token, or PATCHBAY_TOKEN
  chat                    Chat with a model. Prompts for any missing option
    --url <address>       The server, or PATCHBAY_URL
    --token <token>       A person's token, or PATCHBAY_TOKEN, or PATCHBAY_ADMIN_TOKEN
    --scene <name or id>  The scene to chat in
    --model <provider/id> The model
    --account <name or id>
                          The model account to bill
    --chat <id>           Resume this chat

  --help, --version

Settings are environment variables: see docs/reference/configuration.md.`;

const A_FILE = { least: 1, most: 1, are: "one file" };
const A_FOLDER = { least: 0, most: 1, are: "at most one folder" };

const TRYING: Command["options"] = ["key", "field", "scene", "json", "url", "token"];

export const COMMANDS: Command[] = [
  {
    name: "serve",
    options: ["demo", "watch"],
    run: async ({ demo = false, watch }) =>
      watch
        ? (await import("./watch")).serveAndWatch({ demo })
        : (await import("./serve")).serve({ demo }),
  },
  {
    name: "reset-password",
    operands: { least: 1, most: 1, are: "one email address" },
    run: async (_options, [email]) => (await import("./operator")).resetPasswordCommand(email),
  },
  {
    name: "install",
    operands: { least: 0, most: Number.POSITIVE_INFINITY, are: "optional providers' ids" },
    run: async (_options, ids) => (await import("./install")).installCommand(ids),
  },
  { name: "doctor", run: async () => (await import("./doctor/command")).doctorCommand() },
  { name: "keys rotate", run: async () => (await import("./operator")).rotateKeysCommand() },
  {
    name: "backup",
    operands: A_FILE,
    run: async (_options, [file]) => (await import("./backup")).backupCommand(file),
  },
  {
    name: "restore",
    operands: A_FILE,
    run: async (_options, [file]) => (await import("./backup")).restoreCommand(file),
  },
  {
    name: "new",
    options: ["auth", "dir"],
    operands: { least: 1, most: 1, are: "one id, such as tides" },
    run: async (options, [id]) => (await import("./new/command")).newCommand(id, options),
  },
  {
    name: "check",
    operands: A_FOLDER,
    run: async (_options, [folder]) => (await import("./check")).checkCommand(folder),
  },
  {
    name: "test",
    options: ["only"],
    operands: A_FOLDER,
    run: async ({ only }, [folder]) => (await import("./run-tests")).testCommand(folder, only),
  },
  {
    name: "chat",
    options: ["url", "token", "scene", "model", "account", "chat"],
    async run(options): Promise<void> {
      if (options.chat && options.scene)
        throw new UsageError("A chat stays in its scene, so --chat takes no --scene.");

      return (await import("./chat/command")).chatCommand(options);
    },
  },
  {
    name: "mcp",
    options: ["url", "token"],
    run: async (options) => (await import("./mcp-bridge")).bridgeCommand(options),
  },
  {
    name: "tools",
    options: TRYING,
    operands: { least: 0, most: 1, are: "at most one provider" },
    run: async (options, [provider]) =>
      (await import("./try/tools")).toolsCommand(provider, options),
  },
  {
    name: "call",
    options: [...TRYING, "input"],
    operands: { least: 1, most: Number.POSITIVE_INFINITY, are: "a tool's name" },
    run: async (options, [tool, ...pairs]) =>
      (await import("./try/call")).callCommand(tool, pairs, options),
  },
];
