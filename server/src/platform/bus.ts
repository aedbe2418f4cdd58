/** What is announced, and what its subject is the id of. */
export type Topic =
  /** An account was edited or removed. */
  | "account.changed"
  /** A call reached its last status. */
  | "call.settled"
  /** A call that a chat waits for reached its last status. The subject is the chat. */
  | "chat.unblocked"
  /** A chat has new events. */
  | "chat.event";

type Listener = (subject: string) => void;

/**
 * Announcements inside one server. They only make things prompt: the database holds the truth,
 * and every listener also looks there from time to time.
 */
export class Bus {
  private readonly listeners = new Map<string, Set<Listener>>();

  publish(topic: Topic, subject: string): void {
    for (const channel of [topic, `${topic}:${subject}`]) {
      for (const listener of this.listeners.get(channel) ?? []) listener(subject);
    }
  }

  /** Hears the whole topic, for as long as the server lives. */
  subscribe(topic: Topic, listener: Listener): void {
    this.listen(topic, listener);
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

    const stopListening = this.listen(`${topic}:${subject}`, wake);
    const timer = setInterval(wake, pollMs);
    signal.addEventListener("abort", wake);

    try {
      while (!signal.aborted) {
        yield;
        await next.promise;
        next = Promise.withResolvers();
      }
    } finally {
      signal.removeEventListener("abort", wake);
      clearInterval(timer);
      stopListening();
    }
  }

  private listen(channel: string, listener: Listener): () => void {
    const listeners = this.listeners.get(channel) ?? new Set();
    this.listeners.set(channel, listeners.add(listener));

    return () => {
      listeners.delete(listener);
      if (listeners.size === 0) this.listeners.delete(channel);
    };
  }
}
