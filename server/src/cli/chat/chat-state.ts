import type { CallView } from "../../calls/log/read";
import type { ChatView } from "../../chat/chats";
import type { ChatEvent } from "../../chat/store/chat-store";

/** One thing that a person is asked: an approval, or one of a call's questions. */
export interface Wait {
  key: string;
  call: CallView;
  /** Aborted once the call no longer waits for this. */
  over: AbortController;
}

/** A chat's state, built from its events. */
export class ChatState {
  /** The last turn ended in an error. */
  hasFailed = false;

  private status: ChatView["status"] = "idle";
  private lastEventId: number;
  private readonly waits = new Map<string, Wait>();
  private readonly answered = new Set<string>();

  /** Events up to `presentFrom` are replayed history. No prompt is shown until all have arrived. */
  constructor(
    followedFrom: number,
    private readonly presentFrom: number,
  ) {
    this.lastEventId = followedFrom;
  }

  get isCurrent(): boolean {
    return this.lastEventId >= this.presentFrom;
  }

  get isIdle(): boolean {
    return this.status === "idle";
  }

  nextWait(): Wait | undefined {
    return this.waits.values().find(({ key }) => !this.answered.has(key));
  }

  /** The event that says so may come later than the answer to the request. */
  markAnswered({ key }: Wait): void {
    this.answered.add(key);
  }

  take(id: number, event: ChatEvent): void {
    this.lastEventId = id;

    if (event.type === "call") this.takeCall(event.call);
    if (event.type === "status") this.status = event.status;

    if (event.type === "message") {
      const { role, parts } = event.message;

      // The status that goes with a message is the event after it.
      if (role === "user" && this.isIdle) this.status = "running";
      if (role === "tool") this.endWaits();
      this.hasFailed = parts.some(({ type }) => type === "error");
    }

    if (this.isIdle) this.endWaits();
  }

  private takeCall(call: CallView): void {
    const key = waitKey(call);
    const before = this.waits.get(call.id);
    if (before?.key === key) return;

    before?.over.abort();

    if (key) this.waits.set(call.id, { key, call, over: new AbortController() });
    else this.waits.delete(call.id);
  }

  private endWaits(): void {
    for (const { over } of this.waits.values()) over.abort();

    this.waits.clear();
  }
}

function waitKey({ id, status, question }: CallView): string | undefined {
  if (status === "awaiting_approval") return id;

  return status === "awaiting_input" && question ? `${id}:${question.id}` : undefined;
}
