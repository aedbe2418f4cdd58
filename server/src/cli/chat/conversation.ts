import type { ChatView } from "../../chat/chats";
import type { MessageView } from "../../chat/store/chat-store";
import { PatchbayError } from "../../lib/errors";
import { hasCode, retryWhileUnavailable } from "../api";
import { ChatState } from "./chat-state";
import type { Client } from "./context";
import { settle } from "./decisions";
import { followChat } from "./follow";
import { runSlashCommand } from "./slash-commands";
import { Transcript } from "./transcript";

const STOP_GRACE_MS = 1_000;

/** Two loops over one chat: one prints its events, and the other prompts for input. */
export class Conversation {
  private readonly state: ChatState;
  /** Gives the id of the last message that was typed here, once the server has answered. */
  private sent?: Promise<string | undefined>;
  /** That message has yet to come back as an event. */
  private isSending = false;
  private hasSpoken = false;
  private stopping?: Promise<unknown>;
  private onEvent?: () => void;

  constructor(
    private readonly client: Client,
    private readonly chat: ChatView,
  ) {
    this.state = new ChatState(chat.turnEventId, chat.lastEventId);
  }

  /** Ends when the person leaves. */
  run(): Promise<void> {
    return Promise.race([this.showEvents(), this.takeTurns()]);
  }

  /** Stops the run. Returns false if there is none, or if a stop was already requested. */
  async stop(): Promise<boolean> {
    const { api, screen } = this.client;

    if (this.stopping || (this.state.isIdle && !this.isSending)) {
      // The launcher passes on a signal that the terminal also sent, and the first must get out.
      await Promise.race([this.stopping, Bun.sleep(STOP_GRACE_MS)]);

      return false;
    }

    screen.line("Stopping…", "yellow");
    this.stopping = Promise.resolve(this.sent).then(() =>
      retryWhileUnavailable(() => api.open("POST", `/api/chats/${this.chat.id}/stop`)),
    );
    await this.stopping;

    return true;
  }

  private async showEvents(): Promise<void> {
    const transcript = new Transcript(this.client.screen);
    const { id: chatId, status, messages, turnEventId } = this.chat;

    // The events of earlier turns may have been removed, so those are shown from their messages.
    const turn = messages.findLastIndex(({ role, queued }) => role === "user" && !queued);
    for (const message of status === "idle" ? messages : messages.slice(0, turn))
      transcript.show({ type: "message", message });

    for await (const { id, event } of followChat(this.client, chatId, turnEventId)) {
      const isOwn = event.type === "message" && event.message.id === (await this.sent);

      if (isOwn) this.isSending = false;
      else transcript.show(event);

      this.state.take(id, event);
      this.onEvent?.();
    }
  }

  private async takeTurns(): Promise<void> {
    const { state, client } = this;

    while (true) {
      await this.until(
        () => state.isCurrent && !this.isSending && (state.isIdle || !!state.nextWait()),
      );

      const wait = state.nextWait();

      if (wait) {
        await settle(client, wait);
        state.markAnswered(wait);
      } else if (!(await this.takeLine())) {
        break;
      }
    }

    // A script has only the exit code to go by.
    if (this.hasSpoken && state.hasFailed && !client.keyboard.isTerminal) {
      throw new PatchbayError("interrupted", "The last run ended with an error.");
    }
  }

  /** Returns false when the person exits. */
  private async takeLine(): Promise<boolean> {
    const { keyboard, screen } = this.client;
    const busy = new AbortController();

    this.stopping = undefined;
    this.onEvent = (): void => {
      if (!this.state.isIdle) busy.abort();
    };

    try {
      screen.line("");
      const line = (await keyboard.ask("> ", { signal: busy.signal }))?.trim();
      if (line === undefined || line === "/exit") return false;

      if (/^\/(?!\/)/.test(line)) await runSlashCommand(this.client, this.chat, line);
      else if (line) await this.send(line.replace(/^\//, ""));
    } catch (thrown) {
      // Someone else has written to the chat.
      if (thrown === busy.signal.reason) return true;
      if (hasCode(thrown, "unauthorized") || !(thrown instanceof PatchbayError)) throw thrown;

      keyboard.refuse(thrown);
    }

    return true;
  }

  private async send(text: string): Promise<void> {
    const request = { body: { text }, headers: { "idempotency-key": crypto.randomUUID() } };
    const reply = retryWhileUnavailable(() =>
      this.client.api.send<MessageView>("POST", `/api/chats/${this.chat.id}/messages`, request),
    );

    this.hasSpoken = true;
    this.isSending = true;
    this.sent = reply.then(
      ({ id }) => id,
      () => {
        this.isSending = false;

        return undefined;
      },
    );

    await reply;
  }

  private async until(isMet: () => boolean): Promise<void> {
    while (!isMet()) {
      await new Promise<void>((resolve) => {
        this.onEvent = resolve;
      });
    }
  }
}
