import type { CallView } from "../../calls/log/read";
import type { ChatEvent, MessageView } from "../../chat/store/chat-store";
import { shorten } from "../../lib/text/text";
import type { ToolResultPart } from "../../platform/db/schema/chats";
import { describeError, oneLine } from "../printable";
import type { Screen } from "./screen";

const LONGEST_ERROR = 500;

/** Shows a chat's events as they come. */
export class Transcript {
  /** The text that has been shown of each message that is still being written. */
  private readonly streamed = new Map<string, string>();
  /** Each call as it was last shown, keyed by the model's tool call id. */
  private readonly calls = new Map<string, CallView>();
  /** The call whose progress is on the last line. */
  private reporting?: string;

  constructor(private readonly screen: Screen) {}

  show(event: ChatEvent): void {
    if (event.type === "delta") this.showDelta(event);
    if (event.type === "discard") this.discard(event.messageId);
    if (event.type === "message") this.showMessage(event.message);
    if (event.type === "call") this.showCall(event.toolCallId, event.call);
    if (event.type === "progress") this.showProgress(event.toolCallId, event.text);
    if (event.type === "notice") this.screen.line(event.text, "yellow");
  }

  private showDelta({ messageId, kind, text }: Extract<ChatEvent, { type: "delta" }>): void {
    const before = this.streamed.get(messageId);

    if (before === undefined) this.screen.endLine();
    if (before === undefined && kind === "reasoning") this.screen.line("Thinking…", "dim");

    const shown = kind === "text" ? text : "";
    this.streamed.set(messageId, (before ?? "") + shown);
    this.screen.write(shown);
  }

  /** Printed text cannot be erased, so a discarded answer is marked instead. */
  private discard(messageId: string): void {
    if (this.streamed.get(messageId)) this.screen.line("(That answer was interrupted.)", "yellow");

    this.streamed.delete(messageId);
  }

  private showMessage({ id, role, text, parts, queued }: MessageView): void {
    if (role === "user") {
      if (!queued) this.screen.line(`> ${text}`, "bold");

      return;
    }

    // A secret that only the whole text reveals is redacted there, and the two then differ.
    const streamed = this.streamed.get(id) ?? "";
    if (text.startsWith(streamed)) this.screen.write(text.slice(streamed.length));
    else if (text) this.screen.line(text);

    this.screen.endLine();
    this.streamed.delete(id);

    for (const part of parts) {
      if (part.type === "error") this.screen.error(part.error);
      if (part.type === "tool_result" && !this.wasShown(part)) this.showResult(part);
    }
  }

  private showCall(toolCallId: string, call: CallView): void {
    const before = this.calls.get(toolCallId);
    const isNew = before?.id !== call.id;

    this.calls.set(toolCallId, call);
    if (!isNew && before.status === call.status) return;

    this.reporting = undefined;
    if (isNew) this.screen.line(`• ${describeCall(call)}`, "dim");

    if (call.status === "succeeded") {
      this.screen.line(`✓ ${call.tool}`, "green");
    } else if (call.error) {
      this.showFailure(`${call.tool} ${call.status}`, describeError(call.error));
    }
  }

  private showProgress(toolCallId: string, text: string): void {
    if (this.reporting !== toolCallId) this.screen.endLine();
    this.reporting = toolCallId;

    const margin = `  ${this.calls.get(toolCallId)?.tool ?? ""} │ `;

    for (const piece of text.split(/(?<=\n)/)) {
      this.screen.write(this.screen.isMidLine ? piece : margin + piece, "dim");
    }
  }

  private wasShown({ callId, toolCallId }: ToolResultPart): boolean {
    return callId !== undefined && this.calls.has(toolCallId);
  }

  /** For a call with no event: one of an earlier turn, a tool search, or an unknown tool. */
  private showResult({ name, result }: ToolResultPart): void {
    const words = result.content.map((part) => (part.type === "text" ? part.text : ""));

    if (result.isError) this.showFailure(`${name} failed`, words.join(" "));
    else this.screen.line(`✓ ${oneLine(name)}`, "green");
  }

  private showFailure(what: string, why: string): void {
    this.screen.line(`✗ ${shorten(oneLine(`${what}: ${why}`), LONGEST_ERROR)}`, "red");
  }
}

export function describeCall({ tool, accountName, assets }: CallView): string {
  const account = accountName ? ` (${accountName})` : "";
  const names = assets.length > 0 ? ` on ${assets.map(({ name }) => name).join(", ")}` : "";

  return oneLine(tool + account + names);
}
