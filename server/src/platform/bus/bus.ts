/** What is announced, and what its subject is the id of. */
export type Topic =
  /** An account was edited or removed. */
  | "account.changed"
  /** A call has a new status. */
  | "call.changed"
  /** A call that is under way must be aborted. */
  | "call.cancelled"
  /** One of a chat's calls no longer waits for a person. The subject is the chat. */
  | "chat.unblocked"
  /** An MCP client gave a request up. The subject is a digest of its token, session and request id. */
  | "mcp.cancelled"
  /** This server has queued a chat's run. No other is told. */
  | "chat.queued"
  /** A chat was stopped or deleted. */
  | "chat.stopped"
  /** A chat has new events. */
  | "chat.event"
  /** Something in a scene changed. The detail says what. */
  | "scene.event"
  /** A device has a call to pick up, or a call has its device's answer. */
  | "device.changed"
  /** For the server that holds the subject, and a piece of its answer. See `requestOverBus`. */
  | "server.request"
  | "server.reply"
  /** Announcements from other servers may have been missed. */
  | "bus.gap";

export type Announcement = [topic: Topic, subject: string, detail?: unknown];

type Listener = (subject: string, detail: unknown) => void;

interface Poll {
  timer: Timer;
  wakers: Set<() => void>;
}

/**
 * Announcements within a server, and through `relay` to the others. They only make things prompt:
 * the database holds the truth, and whoever depends on one also looks there.
 */
export class Bus {
  private readonly listeners = new Map<string, Set<Listener>>();
  private readonly polls = new Map<number, Poll>();

  relay?: (announcement: Announcement) => void;

  publish(...announcement: Announcement): void {
    this.deliver(...announcement);
    this.relay?.(announcement);
  }

  /** Tells this server alone. */
  deliver(...[topic, subject, detail]: Announcement): void {
    for (const channel of [topic, `${topic}:${subject}`]) {
      for (const listener of this.listeners.get(channel) ?? []) listener(subject, detail);
    }
  }

  /** Hears a whole topic, or one subject of it. Gives the function that stops that. */
  subscribe(channel: Topic | `${Topic}:${string}`, listener: Listener): () => void {
    const listeners = this.listeners.get(channel) ?? new Set();
    this.listeners.set(channel, listeners.add(listener));

    return () => {
      listeners.delete(listener);
      if (listeners.size === 0) this.listeners.delete(channel);
    };
  }

  /**
   * Yields at once, then after each announcement about `subject` and at least every `pollMs`,
   * until `signal` aborts. One that comes while the loop's body runs is not missed.
   */
  async *watch(
    topic: Topic,
    subject: string,
    pollMs: number,
    signal: AbortSignal,
  ): AsyncGenerator<void> {
    let next = Promise.withResolvers<void>();
    const wake = (): void => next.resolve();

    const stopListening = this.subscribe(`${topic}:${subject}`, wake);
    const stopPolling = this.poll(pollMs, wake);
    signal.addEventListener("abort", wake);

    try {
      while (!signal.aborted) {
        yield;
        await next.promise;
        next = Promise.withResolvers();
      }
    } finally {
      signal.removeEventListener("abort", wake);
      stopPolling();
      stopListening();
    }
  }

  /** Watchers with the same interval wake together, so that their lookups share a query. */
  private poll(intervalMs: number, wake: () => void): () => void {
    const poll: Poll = this.polls.get(intervalMs) ?? {
      wakers: new Set(),
      timer: setInterval(() => {
        for (const each of poll.wakers) each();
      }, intervalMs),
    };

    poll.wakers.add(wake);
    this.polls.set(intervalMs, poll);

    return () => {
      poll.wakers.delete(wake);
      if (poll.wakers.size > 0) return;

      clearInterval(poll.timer);
      this.polls.delete(intervalMs);
    };
  }
}
