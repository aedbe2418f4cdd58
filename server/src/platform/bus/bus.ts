/** A kind of message. The feature that publishes it defines it, with the type of its detail. */
export class Topic<Detail = undefined> {
  declare readonly detail: Detail;

  constructor(readonly name: string) {}

  /** For subscribing to one subject, such as one chat's id. */
  about(subject: string): Topic<Detail> {
    return new Topic(`${this.name}:${subject}`);
  }
}

/** Messages from other servers may have been missed. */
export const BUS_GAP = new Topic("bus.gap");

export type BusMessage = [topic: string, subject: string, detail?: unknown];

type Listener<Detail = unknown> = (subject: string, detail: Detail) => void;

interface Poll {
  timer: Timer;
  wakers: Set<() => void>;
}

/**
 * Publish and subscribe within a server, and through `relay` between servers. A message may be lost,
 * so it only speeds things up: whoever depends on one also polls the database.
 */
export class Bus {
  private readonly listeners = new Map<string, Set<Listener>>();
  private readonly polls = new Map<number, Poll>();

  relay?: (message: BusMessage) => void;

  publish<Detail>(topic: Topic<Detail>, subject: string, detail?: NoInfer<Detail>): void {
    this.deliver(topic, subject, detail);
    this.relay?.([topic.name, subject, detail]);
  }

  /** Delivers to this server's subscribers only. */
  deliver<Detail>({ name }: Topic<Detail>, subject: string, detail?: NoInfer<Detail>): void {
    for (const channel of [name, `${name}:${subject}`]) {
      for (const listener of this.listeners.get(channel) ?? []) listener(subject, detail);
    }
  }

  /** Returns the function that unsubscribes. */
  subscribe<Detail>({ name: channel }: Topic<Detail>, typed: Listener<Detail>): () => void {
    const listener = typed as Listener;
    const listeners = this.listeners.get(channel) ?? new Set();
    this.listeners.set(channel, listeners.add(listener));

    return () => {
      listeners.delete(listener);
      if (listeners.size === 0) this.listeners.delete(channel);
    };
  }

  /**
   * Yields at once, then after each message about `subject` and at least every `pollMs`,
   * until `signal` aborts. A message that arrives while the loop's body runs is not missed.
   */
  async *watch(
    topic: Topic<unknown>,
    subject: string,
    pollMs: number,
    signal: AbortSignal,
  ): AsyncGenerator<void> {
    let next = Promise.withResolvers<void>();
    const wake = (): void => next.resolve();

    const stopListening = this.subscribe(topic.about(subject), wake);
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
