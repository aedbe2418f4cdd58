import type { Redactor } from "../../accounts/secrets/redactor";

const BATCH_MS = 50;

/** Longer than any key. Past it, an unbroken run is sent rather than held for ever. */
const LONGEST_HELD = 16_384;

/**
 * Gathers streamed text into a few redacted pieces, sent in order. A word that may not be
 * complete is held back, and so are words and lines that begin a secret, so that none can slip
 * through in two halves.
 */
export class TextBatcher {
  private buffer = "";
  /** Redacted, and waiting for the piece before it. A slow database so gets fewer pieces, and no backlog. */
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

  /** Ends the text early, with a note. What is held back could be half of a secret, so it is dropped. */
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
    // The first word need not wait for the second if it is plain. It then holds no part of an escape,
    // so the redactor sees whatever beginning of a secret it ends with.
    if (!this.hasBegun && /^[a-z\d]+$/i.test(this.buffer))
      return this.redactor.settledLength(this.buffer);

    let end = this.buffer.length;
    while (end > 0 && /[!-~\ud800-\udbff]/.test(this.buffer[end - 1])) end--;
    if (this.buffer.length - end > LONGEST_HELD) end = this.buffer.length;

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
