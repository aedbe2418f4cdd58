import { connect } from "./connect";
import type { ChatOptions } from "./context";
import { Conversation } from "./conversation";
import { Keyboard } from "./keyboard";
import { openChat } from "./open-chat";
import { Screen } from "./screen";

/** A conversation in the terminal. It knows the server only through the HTTP API. */
export async function chatCommand(options: ChatOptions): Promise<void> {
  const left = Promise.withResolvers<void>();
  let conversation: Conversation | undefined;

  async function interrupt(): Promise<void> {
    if (!(await conversation?.stop())) left.resolve();
  }

  const onInterrupt = (): void => void interrupt().catch(left.reject);

  process.on("SIGINT", onInterrupt);
  for (const signal of ["SIGTERM", "SIGHUP"]) process.on(signal, () => left.resolve());

  // The reader of the output, such as `head`, has closed the pipe.
  process.stdout.on("error", () => left.resolve());

  await using cleanup = new AsyncDisposableStack();
  const screen = cleanup.adopt(new Screen(), (screen) => screen.flush());
  const keyboard = cleanup.use(new Keyboard(screen, onInterrupt));

  async function converse(): Promise<void> {
    const api = await connect({ screen, keyboard }, options, cleanup);
    const client = { api, screen, keyboard };
    const chat = await openChat(client, options);

    screen.line(`Chatting with ${chat.model}. /help lists the commands.`, "dim");
    cleanup.defer(() => screen.line(`To resume: patchbay chat --chat ${chat.id}`, "dim"));

    conversation = new Conversation(client, chat);
    await conversation.run();
  }

  try {
    await Promise.race([converse(), left.promise]);
  } finally {
    keyboard.abandonPrompt();
  }
}
