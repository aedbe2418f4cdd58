/** Runs work once per key at a time. Callers that arrive while it runs share its result. */
export class SingleFlight<T> {
  private readonly running = new Map<string, Promise<T>>();

  run(key: string, work: () => Promise<T>): Promise<T> {
    return this.running.getOrInsertComputed(key, () =>
      Promise.try(work).finally(() => this.running.delete(key)),
    );
  }
}
