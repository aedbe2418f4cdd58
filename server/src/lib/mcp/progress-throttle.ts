import { isObject, parseJson } from "../json";

const WINDOW_MS = 100;
const PASSED_PER_WINDOW = 20;

/**
 * Throttles a server's progress messages before the SDK sees them, since its validation of each is
 * what makes a flood costly. Over the limit, only each call's newest is kept for the next window.
 */
export class ProgressThrottle {
  private readonly pending = new Map<unknown, () => void>();
  private passed = 0;
  private timer?: Timer;

  /** Delivers a progress message now, later or never. Any other message is delivered at once. */
  offer(text: string, deliver: () => void): void {
    const message = parseJson(text);
    const { method, params } = isObject(message) ? message : {};

    if (method !== "notifications/progress") {
      // Progress that came after its call's answer would be of no use.
      if (isObject(message) && method === undefined) this.flush();

      deliver();
      return;
    }

    this.timer ??= setTimeout(() => this.endWindow(), WINDOW_MS).unref();

    if (this.passed++ < PASSED_PER_WINDOW) deliver();
    else this.pending.set(isObject(params) ? params.progressToken : undefined, deliver);
  }

  private endWindow(): void {
    this.timer = undefined;
    this.passed = 0;
    this.flush();
  }

  private flush(): void {
    const deliveries = [...this.pending.values()];
    this.pending.clear();

    for (const deliver of deliveries) deliver();
  }
}
