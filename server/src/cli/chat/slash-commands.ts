import type { ChatView } from "../../chat/chats";
import { PatchbayError, quote } from "../../lib/errors";
import { formatCount } from "../../lib/text/text";
import type { Client } from "./context";
import { chooseModel } from "./models";

const HELP = `/model [provider/model]  Change the model, from a list if none is named
/usage                   Show the tokens that this chat has used
/help                    Show this
/exit                    Leave. So does Ctrl-D

Ctrl-C stops a run, and leaves when there is none. Begin with // to send a leading slash.`;

/** Runs any command but `/exit`. */
export async function runSlashCommand(client: Client, chat: ChatView, line: string): Promise<void> {
  const [name, argument] = line.split(/\s+/);

  if (name === "/help") return client.screen.line(HELP);
  if (name === "/usage") return showUsage(client, chat);
  if (name === "/model") return changeModel(client, chat, argument);

  throw new PatchbayError("invalid_request", `Unknown command ${quote(name)}.`, {
    suggestion: "/help lists them.",
  });
}

async function showUsage({ api, screen }: Client, { id }: ChatView): Promise<void> {
  const { usage } = await api.send<ChatView>("GET", `/api/chats/${id}`);

  const input = `${formatCount(usage.inputTokens)} in (${formatCount(usage.cacheReadTokens)} cached)`;
  const output = `${formatCount(usage.outputTokens)} out (${formatCount(usage.reasoningTokens)} reasoning)`;

  screen.line(`Tokens: ${input}, ${output}.`);
}

async function changeModel(client: Client, chat: ChatView, model?: string): Promise<void> {
  const body = await chooseModel(client, chat.sceneId, { model });
  await client.api.send("PATCH", `/api/chats/${chat.id}`, { body });

  client.screen.line(`The model is now ${body.model}.`);
}
