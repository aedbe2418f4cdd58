import type { Redactor } from "../../accounts/secrets/redactor";

const BATCH_MS = 50;

/** Longer than any secret. Text without a break is sent at this length, not buffered forever. */
const MAX_BUFFERED_CHARS = 16_384;

/**
 * Gathers streamed text into a few redacted pieces, sent in order. A possibly incomplete word stays
 * buffered, and so does text that matches the start of a secret, so that no secret escapes redaction
 * by being split in two.
 */
export class TextBatcher {
  private buffer = "";
  /** Redacted text that waits for the previous send. A slow database thus gets fewer, larger pieces. */
  private unsent = "";
  private timer?: Timer;
  private sending: Promise<void> = Promise.resolve();
  private isClosed = false;
  private hasBegun = false;

  constructor(
    private readonly redactor: Redactor,
    private readonly send: (text: string) => Promise<void>,
  ) {}

  add(text: string): void {
    if (this.isClosed) return;

    this.buffer += text;
    if (!this.timer) this.sendWholeWords();
  }

  /** Ends the text early, with a note. The buffered tail could be half of a secret, so it is dropped. */
  breakOff(note: string): void {
    this.buffer = this.buffer.slice(0, this.settledLength());
    this.add(note);
  }

  /** Sends the rest. Rejects if any piece could not be sent. */
  close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.timer);
    this.flush(this.buffer.length);

    return this.sending;
  }

  private settledLength(): number {
    // An alphanumeric first word need not wait for the second. It contains no partial escape sequence,
    // so the redactor can tell whether it ends with the start of a secret.
    if (!this.hasBegun && /^[a-z\d]+$/i.test(this.buffer))
      return this.redactor.settledLength(this.buffer);

    let end = this.buffer.length;
    while (end > 0 && /[!-~\ud800-\udbff]/.test(this.buffer[end - 1])) end--;
    if (this.buffer.length - end > MAX_BUFFERED_CHARS) end = this.buffer.length;

    return this.redactor.settledLength(this.buffer.slice(0, end));
  }

  private sendWholeWords(): void {
    const end = this.settledLength();

    this.timer = end > 0 ? setTimeout(() => this.sendWholeWords(), BATCH_MS) : undefined;
    this.flush(end);
  }

  private flush(end: number): void {
    if (end === 0) return;

    const isWaiting = this.unsent !== "";
    this.hasBegun = true;

    this.unsent += this.redactor.text(this.buffer.slice(0, end));
    this.buffer = this.buffer.slice(end);
    if (isWaiting) return;

    this.sending = this.sending.then(() => {
      const piece = this.unsent;
      this.unsent = "";

      return this.send(piece);
    });

    // `close` reports the failure.
    this.sending.catch(() => {});
  }
}
